/* The search for centres: the upper bound. */
#ifndef HM_SEARCH_SEARCH_H
#define HM_SEARCH_SEARCH_H

#include "core/base/batch.h"
#include "core/base/pool.h"
#include "core/base/watch.h"

/* A k-means problem in the plane, and the means to work on it. */
typedef struct {
    hm_curves curves; /* at least one; any size, offset and scale */
    size_t k;
    size_t segments; /* most in a centre */
    uint64_t seed;
    hm_pool *pool;   /* may be NULL */
    hm_watch *watch; /* may be NULL */
    bool directed; /* the distance is also at least that from start to start and from end to end */
    double trim;   /* the share of the weight, from 0 to below 1, that is left out as outliers */
} hm_problem;

/* All zeros is no solution yet. Release with hm_batch_free on `centres`. */
typedef struct {
    hm_batch centres; /* from 2 to segments + 1 vertices each */
    double cost;      /* exact, on the problem's curves, and trimmed */
    double cut2; /* the squared distance beyond which curves are outliers; infinite with no trim */
} hm_solution;

static inline void hm_solution_swap(hm_solution *a, hm_solution *b)
{
    hm_solution first = *a;
    *a = *b;
    *b = first;
}

hm_status hm_solution_copy(hm_solution *to, const hm_solution *from, hm_error *err);

/* The sum of weight times squared distance without the farthest `trim` of the weight. `weights`
 * may be NULL for ones. `cut2` is the greatest squared distance that counts, and curves at it count
 * in part. With no trim it is infinite, and the call cannot fail. */
hm_status hm_trimmed_cost(const double *distances2, const double *weights, size_t count,
                          double trim, double *cost, double *cut2, hm_error *err);

/* Whether there are at most `k` centres, each of 1 to `segments` segments. */
bool hm_centres_are_allowed(const hm_curves *centres, size_t k, size_t segments);

/* A search with less effort is light: it simplifies many curves further, and stays near its start.
 */
static const double HM_LIGHT_EFFORT = 0.25;

/* Improves `solution` in place. It starts from the centres there, which may be none, fewer than k
 * or fitted to other curves, and never ends worse than they are; their `cost` is not read. More
 * than k, or too many segments, give HM_ERR_ARGUMENT. It ends with k centres, in any order, unless
 * fewer serve the curves as well, and each is nearest to some curve that is no outlier.
 *
 * `effort` scales the work budget: 1 is the default, and 0 only completes the centres and descends
 * to a local optimum. With a timed watch and effort above 0 it goes on until the deadline, unless
 * nothing is left to gain. However early the watch ends it, the solution is valid. */
hm_status hm_search(const hm_problem *problem, double effort, hm_solution *solution, hm_error *err);

#endif
