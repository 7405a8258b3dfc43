/* The centres between the stages of a search, and their exact cost. */
#ifndef HM_SEARCH_STATE_H
#define HM_SEARCH_STATE_H

#include "core/search/local/partition.h"
#include "core/search/search.h"

/* How closely a working set follows the given curves. */
typedef enum { HM_ROUGH, HM_LOOSE, HM_COARSE, HM_MEDIUM, HM_FINE } hm_fidelity;

/* The caller frees `centres`. */
typedef struct {
    const hm_problem *problem;
    hm_workers workers;
    size_t centre_vertices;
    hm_batch centres;
    double typical; /* the root mean square distance to them, outliers aside; 0 while unknown */
} hm_search_state;

/* Has no centres yet, but room for those of `start`. */
void hm_search_state_init(hm_search_state *state, const hm_problem *problem, const hm_batch *start);

/* The caller frees `set`, also after a failure. */
hm_status hm_search_state_workset(hm_search_state *state, hm_fidelity fidelity, hm_workset *set,
                                  hm_error *err);

/* Takes the typical distance, and the cost to report, from a cost on a working set. */
void hm_search_state_note_cost(hm_search_state *state, const hm_workset *set, double cost);

/* Hands the centres to `stage`, on the driving thread, and takes back what it makes of them. */
typedef void hm_stage(void *context, hm_partition *partition, hm_evaluator *evaluator);
hm_status hm_search_state_run(hm_search_state *state, hm_fidelity fidelity, hm_stage *stage,
                              void *context, hm_error *err);

/* Fills `out`, which is empty, with those `centres` that serve some inlier and their exact cost. */
hm_status hm_search_state_evaluate(hm_search_state *state, const hm_batch *centres,
                                   hm_solution *out, hm_error *err);

#endif
