/* Centres on their way to a solution, and the means to work on them and to price them exactly. */
#ifndef HM_SEARCH_DRAFT_H
#define HM_SEARCH_DRAFT_H

#include "core/search/partition.h"
#include "core/search/search.h"

/* How closely a working set follows the given curves. */
typedef enum { HM_ROUGH, HM_COARSE, HM_MEDIUM, HM_FINE } hm_fidelity;

/* The caller frees `centres`. */
typedef struct {
    const hm_problem *problem;
    hm_crew crew;
    size_t centre_vertices;
    hm_batch centres;
    double typical; /* the root mean square distance to them; 0 while unknown */
} hm_draft;

/* Has no centres yet, but room for those of `start`. */
void hm_draft_init(hm_draft *draft, const hm_problem *problem, const hm_batch *start);

/* The caller frees `set`, also after a failure. */
hm_status hm_draft_workset(hm_draft *draft, hm_fidelity fidelity, hm_workset *set, hm_error *err);

/* Hands the centres to `stage`, on the driving thread, and takes back what it makes of them. */
typedef void hm_stage(const void *context, hm_partition *partition, hm_gauge *gauge);
hm_status hm_draft_rework(hm_draft *draft, hm_fidelity fidelity, hm_stage *stage,
                          const void *context, hm_error *err);

/* Fills `out`, which is empty, with those `centres` that serve some curve and their exact cost. */
hm_status hm_draft_appraise(hm_draft *draft, const hm_batch *centres, hm_solution *out,
                            hm_error *err);

#endif
