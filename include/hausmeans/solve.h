/* Finding centres for what a clusterer holds, and proving how near the optimum they are. */
#ifndef HAUSMEANS_SOLVE_H
#define HAUSMEANS_SOLVE_H

#include "clusterer.h"
#include "geometry.h"

#define HM_DEFAULT_MOST_K 40     /* a clusterer's k for a solve that chooses its own */
#define HM_MOST_AUTO_K 200       /* the most that `auto_k` chooses */
#define HM_MOST_AUTO_SEGMENTS 64 /* and that `auto_segments` does */

/* Called on the solving thread, several times a second. `cost` is infinite and `lower_bound` 0
 * until there is one. Returning false ends the solve with the best centres and bound so far. */
typedef bool (*hm_progress)(void *context, double cost, double lower_bound);

typedef struct {
    size_t size;       /* set by hm_solve_options_init */
    size_t k;          /* at most the clusterer's; default 0: the clusterer's */
    size_t least_k;    /* if not 0, try each k from here up and return the elbow; default 0 */
    size_t segments;   /* default 0: the clusterer's */
    double epsilon;    /* default 0: the clusterer's */
    bool certify;      /* prove a lower bound; default true */
    bool warm_start;   /* start from the remembered centres and keep their numbers; default false */
    double time_limit; /* seconds, in place of the default work budget; default 0: none */
    double tidy; /* share of the cost that may go to taking folds out of centres; default 0.003 */
    hm_progress progress;
    void *context; /* for `progress` */
    /* Centres to start from, in the input's units: at most k, of at most `segments` segments. The
     * search then only refines them, and each keeps its index as its number; default NULL. */
    const hm_curves *start;
    bool allow_empty; /* no curves give a result with no centres; default false: HM_ERR_DATA */
    /* Choose k, up to `k`, or the segments. Also if the clusterer asks for it and the field is 0.
     */
    bool auto_k, auto_segments;
    double trim; /* the farthest share of the weight costs nothing; from 0 to below 1; default 0 */
} hm_solve_options;

/* The weighted set that the solver saw: the whole input, or a coreset of it. */
typedef struct {
    hm_curves curves;          /* in the input's units; in input order when nothing was sampled */
    const uint32_t *labels;    /* each curve's nearest centre, as an index into the centres */
    double cost;               /* of the centres on these curves */
    double margin;             /* simplification moves the root of any cost by at most this */
    double lower_bound;        /* proved, with the margin taken off; NaN if not certified */
    double ratio;              /* bounds cost / optimum; NaN if there is no positive bound */
    bool within_epsilon;       /* ratio <= 1 + epsilon */
    const double *multipliers; /* the certificate, one per curve; NULL if not certified */
    double gain_bound;
    double tau;              /* caps the multipliers: infinite with no trim, NaN if not certified */
    bool more_time_helps;    /* the proof was still gaining when it stopped */
    const double *distances; /* to the nearest centre, which an outlier has too */
    const uint64_t *positions; /* in the input, from 0 */
} hm_solved;

/* The library owns all of it, and later versions add fields at the end. */
typedef struct {
    size_t k; /* asked for, or chosen; fewer distinct curves give fewer centres */
    size_t segments;
    double epsilon, delta;
    uint64_t curves, skipped;
    double weight;
    bool sampled;
    bool interrupted; /* `progress` ended the solve */

    double cost; /* on the whole input: computed if cost_exact, else estimated */
    bool cost_exact;
    double cost_low, cost_high;     /* holds the cost with probability about 1 - delta */
    double statistical_lower_bound; /* not proved; NaN unless sampled and certified */
    const hm_solved *solved;

    /* In order of their numbers. `centres.weights` holds each cluster's weight, and each id is
     * that of the member nearest the centre, or its position in the input if it has none. */
    hm_curves centres;
    const uint32_t *numbers; /* 0, 1, ... by falling weight, unless kept by a warm start */
    const double *rms_distances;
    const double *forward_shares; /* of a cluster's weight that runs the way its centre does */

    /* For degrees: the plane that was used, and how far its scale is from 1 over the data. */
    hm_point plane_origin;
    double mean_scale_error, worst_scale_error;

    /* With `least_k`: costs[i] is the cost, on the solved set, of least_k + i centres. */
    size_t least_k, cost_count;
    const double *costs;
    /* Beside `costs`: the mean of 1 - nearest / second nearest centre's distance; NaN for k = 1. */
    const double *silhouettes;
    /* How each was chosen, as a phrase; NULL unless automatic. With `k_rule`, the costs and the
     * silhouettes start at k = 1, and are estimates from medoids on a sample. */
    const char *k_rule, *segments_rule;

    bool directed;
    /* With a trim, curves beyond `outlier_distance` are outliers: they are in no cluster's figures,
     * and weigh `outlier_weight`. Costs leave out exactly the share `trim`, and so may count the
     * curve at the cut in part. With no trim the distance is infinite. */
    double trim, outlier_distance, outlier_weight;

    uint64_t dropped[HM_DROP_SLOTS]; /* as in hm_clusterer_info */
    size_t advice_count;
    const hm_advice *advice;

    /* For each centre, the solved curve that is nearest to the other members on the whole, with its
     * id, and its position in the input. */
    hm_curves typical;
    const uint64_t *typical_positions;

    /* NULL without `warm_start`. For each centre: its distance from the remembered one of its
     * number, NaN if there was none; and a count that rises when it is in effect a new route. */
    const double *moved;
    const uint32_t *generations;
} hm_result;

HM_API void hm_solve_options_init(hm_solve_options *options, size_t size);

/* `options` may be NULL for the defaults. Missing epsilon is an outcome, not a failure. The
 * caller destroys `*out`. */
HM_API hm_status hm_clusterer_solve(const hm_clusterer *clusterer, const hm_solve_options *options,
                                    hm_result **out, hm_error *err);

/* Keeps a result's centres and numbers for the next warm start. Summaries store them. */
HM_API hm_status hm_clusterer_remember(hm_clusterer *clusterer, const hm_result *result,
                                       hm_error *err);

/* Replaces a result's estimated cost, weights and RMS distances by the exact sums of a labeller
 * that was made from its centres, direction and outlier distance and has been given the whole
 * input. With a trim the cost stays as it is: only an hm_exact_pass can find the input's own cut.
 * The centres may change order: the one that had index i then has index
 * moved_to[i]. */
HM_API hm_status hm_result_make_exact(hm_result *result, const hm_labeller *labeller,
                                      uint32_t *moved_to, hm_error *err);

/* Adds a copy of `advice`, such as a reader's, unless the result has some for that option. */
HM_API hm_status hm_result_advise(hm_result *result, const hm_advice *advice, hm_error *err);

/* A clusterer simplifies very long curves. Given part of the input again, whose first curve has
 * the position `first`, this puts back all vertices of the typical curves among them. */
HM_API hm_status hm_result_restore_typical(hm_result *result, const hm_curves *curves,
                                           uint64_t first, hm_error *err);

HM_API void hm_result_destroy(hm_result *result);

#endif
