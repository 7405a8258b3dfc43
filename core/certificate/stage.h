/* The proof within one space: multipliers are fitted, and sweeps turn them into a bound. */
#ifndef HM_CERTIFICATE_STAGE_H
#define HM_CERTIFICATE_STAGE_H

#include "core/certificate/explore.h"
#include "core/certificate/proof.h"
#include "core/certificate/service.h"
#include "core/certificate/sweep.h"

#define HM_SOFTNESS_PER_SLACK 0.25 /* a fit need be no sharper than its sweep */
#define HM_LEAST_GAP 1e-9          /* as a share of the cost; less is lost in rounding */

/* Slack is how far a sweep's bound may fall below the fit's estimate. Less takes more work. */
typedef struct {
    double slack, work; /* of the last sweep that finished; no work: there was none */
    double growth;      /* work goes with slack to the power of minus this */
} hm_slack_pace;

typedef struct {
    hm_proof *proof;
    const hm_space *space;
    hm_regions regions;
    hm_fit fit;
    hm_explorer explorer;
    hm_sweeper *sweeper;
    hm_service service;
    double *points;  /* room for k */
    double ceiling;  /* the least cost met in this space, which no bound from it can pass */
    double polished; /* the least cost in this space of centres that the search has had */
    double softness; /* that the fit has come down to */
    hm_slack_pace pace;
} hm_proof_stage;

/* Starts at the root, from the proof's centres. The caller frees the stage on failure too. */
hm_status hm_stage_init(hm_proof_stage *stage, hm_proof *proof, const hm_space *space,
                        hm_error *err);
void hm_stage_free(hm_proof_stage *stage);

/* Fits the multipliers to the stage's regions, from `softness` down to `least`, or until the
 * estimate is well above `goal`. */
hm_status hm_stage_fit(hm_proof_stage *stage, double softness, double least, double goal,
                       double allowance, hm_error *err);

/* Sweeps all the stage's regions. The fit learns what the sweeps found. */
hm_status hm_stage_sweep(hm_proof_stage *stage, double slack, double allowance, double *bound,
                         bool *finished, hm_error *err);

/* Picks k centres from the fit's candidates. They may lower the ceiling and the proof's cost. */
hm_status hm_stage_round(hm_proof_stage *stage, hm_error *err);

#endif
