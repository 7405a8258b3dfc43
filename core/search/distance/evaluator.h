/* One thread's distance evaluator: measures curves against a centre, and counts the work. */
#ifndef HM_SEARCH_EVALUATOR_H
#define HM_SEARCH_EVALUATOR_H

#include "core/base/random.h"
#include "core/search/distance/cut.h"
#include "core/search/distance/kernel.h"
#include "core/search/distance/workers.h"
#include "core/search/distance/workset.h"

/* A curve to be measured. */
typedef struct {
    uint32_t curve;
    float limit2;    /* a distance from here up need not be exact */
    float distance2; /* the answer */
} hm_query;

typedef struct {
    const hm_workset *set;
    hm_workers *workers;
    bool drives; /* this is the thread that polls the watch */
    hm_random random;
    /* A unit is about one comparison of a block's points with an edge each. */
    uint64_t work;
    hm_kernel *kernel;
    void *scratch;
    /* Lists for any caller's passing use, each with room for all curves, and `curves` twice. */
    hm_query *queries, *neighbours;
    uint32_t *curves;
    double *weights;
    hm_weighted_distance *ranked; /* only with a trim */
} hm_evaluator;

/* The caller frees `evaluator`, also after a failure. */
hm_status hm_evaluator_init(hm_evaluator *evaluator, const hm_workset *set, hm_workers *workers,
                            bool drives, hm_error *err);
void hm_evaluator_free(hm_evaluator *evaluator);

void hm_evaluator_add_work(hm_evaluator *evaluator, uint64_t work);

/* Measures from 1 to HM_BLOCK curves, with their contacts. */
void hm_evaluator_contacts(hm_evaluator *evaluator, hm_line centre, const hm_query *queries,
                           size_t count, hm_block_answer *answer);

/* Answers any number of queries. It is fastest when they are in the order of their curves. */
void hm_evaluator_measure(hm_evaluator *evaluator, hm_line centre, hm_query *queries, size_t count);

#endif
