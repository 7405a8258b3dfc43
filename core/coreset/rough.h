/* The bicriteria solution: somewhat more than k rough centres, at a cost near the optimum's. */
#ifndef HM_CORESET_ROUGH_H
#define HM_CORESET_ROUGH_H

#include "core/base/pool.h"
#include "core/base/random.h"
#include "core/coreset/sketch.h"

/* What does the work. Neither part changes a result. */
typedef struct {
    hm_sketcher sketcher;
    hm_pool *pool;
} hm_engine;

/* Free the copy after a failure too. */
hm_status hm_rough_copy(hm_rough *copy, const hm_rough *from, hm_error *err);

void hm_rough_free(hm_rough *rough);

/* Writes a match for each member of `subset`. */
void hm_rough_match(const hm_rough *rough, const hm_subset *subset, const hm_engine *engine,
                    hm_match *matches);

typedef struct {
    hm_subset members;     /* at least one */
    const double *weights; /* one a member, above 0 */
    size_t k;
} hm_rough_problem;

/* Finds centres by D^2 sampling, and matches the members with them. Free `out` in any case. */
hm_status hm_rough_solve(const hm_rough_problem *problem, const hm_engine *engine,
                         hm_random *random, hm_rough *out, hm_match *matches, hm_error *err);

#endif
