/* The bicriteria solution: somewhat more than k centres, at a cost near the optimum's. */
#ifndef HM_CORESET_BICRITERIA_H
#define HM_CORESET_BICRITERIA_H

#include "core/base/pool.h"
#include "core/base/random.h"
#include "core/coreset/sketch/sketch.h"

/* What does the work. Neither part changes a result. */
typedef struct {
    hm_sketcher sketcher;
    hm_pool *pool;
} hm_executor;

/* Free the copy after a failure too. */
hm_status hm_bicriteria_copy(hm_bicriteria *copy, const hm_bicriteria *from, hm_error *err);

void hm_bicriteria_free(hm_bicriteria *bicriteria);

/* Writes a match for each member of `subset`. */
void hm_bicriteria_match(const hm_bicriteria *bicriteria, const hm_subset *subset,
                         const hm_executor *executor, hm_match *matches);

typedef struct {
    size_t k;
    bool directed;
} hm_bicriteria_goal;

typedef struct {
    hm_subset members;     /* at least one */
    const double *weights; /* one a member, above 0 */
    hm_bicriteria_goal goal;
} hm_bicriteria_problem;

/* Finds centres by D^2 sampling, and matches the members with them. Free `out` in any case. */
hm_status hm_bicriteria_solve(const hm_bicriteria_problem *problem, const hm_executor *executor,
                              hm_random *random, hm_bicriteria *out, hm_match *matches,
                              hm_error *err);

#endif
