/* Finding a bicriteria solution. */
#ifndef HM_CORESET_SEEDING_H
#define HM_CORESET_SEEDING_H

#include "core/base/random.h"
#include "core/coreset/sampling/bicriteria.h"

typedef struct {
    size_t k;
    bool directed;
} hm_bicriteria_goal;

typedef struct {
    hm_subset members;     /* at least one */
    const double *weights; /* one a member, above 0 */
    hm_bicriteria_goal goal;
} hm_bicriteria_problem;

/* Finds centres, and matches the members with them. Free `out` in any case. */
hm_status hm_bicriteria_solve(const hm_bicriteria_problem *problem, const hm_executor *executor,
                              hm_random *random, hm_bicriteria *out, hm_match *matches,
                              hm_error *err);

#endif
