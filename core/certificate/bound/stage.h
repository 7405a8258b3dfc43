/* The proof within one space: multipliers are optimised, and box searches turn them into a bound.
 */
#ifndef HM_CERTIFICATE_BOUND_STAGE_H
#define HM_CERTIFICATE_BOUND_STAGE_H

#include "core/certificate/bound/proof.h"
#include "core/certificate/dual/assignment.h"
#include "core/certificate/dual/generation.h"
#include "core/certificate/gain/box_search.h"

#define HM_TEMPERATURE_PER_SLACK 0.25 /* the dual need be no sharper than its box search */
#define HM_LEAST_GAP 1e-9             /* as a share of the cost; less is lost in rounding */

/* Slack is how far a box search's bound may fall below the dual's estimate. Less takes more work.
 */
typedef struct {
    double slack, work; /* of the last box search that finished; no work: there was none */
    double growth;      /* work goes with slack to the power of minus this */
} hm_work_model;

typedef struct {
    hm_proof *proof;
    const hm_space *space;
    hm_regions regions;
    hm_dual dual;
    hm_generator generator;
    hm_box_search *search;
    hm_assignment assignment;
    double *points;     /* room for k */
    double ceiling;     /* the least cost met in this space, which no bound from it can pass */
    double polished;    /* the least cost in this space of centres that the search has had */
    double temperature; /* that the dual has come down to */
    hm_work_model model;
} hm_proof_stage;

/* Starts at the root, from the proof's centres. The caller frees the stage on failure too. */
hm_status hm_stage_init(hm_proof_stage *stage, hm_proof *proof, const hm_space *space,
                        hm_error *err);
void hm_stage_free(hm_proof_stage *stage);

/* Fits the multipliers to the stage's regions, from `temperature` down to `least`, or until the
 * estimate is well above `goal`. */
hm_status hm_stage_optimise(hm_proof_stage *stage, double temperature, double least, double goal,
                            double allowance, hm_error *err);

/* Whether the estimate is so far above the goal that better multipliers would save little work. */
bool hm_stage_has_room(const hm_proof_stage *stage);

/* Bounds the gain in all the stage's regions. The dual learns what the box searches found. */
hm_status hm_stage_bound(hm_proof_stage *stage, double slack, double allowance, double *bound,
                         bool *finished, hm_error *err);

/* Picks k centres from the dual's candidates. They may lower the ceiling and the proof's cost. */
hm_status hm_stage_round(hm_proof_stage *stage, hm_error *err);

#endif
