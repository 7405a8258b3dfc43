/* A result with all that it owns, as the stages of a solve build it up. */
#ifndef HM_SOLVE_ANSWER_H
#define HM_SOLVE_ANSWER_H

#include "core/geometry/labeller.h"
#include "core/solve/medoid.h"

/* What is known of one cluster. */
typedef struct {
    hm_tally tally;
    double forward_share;
    size_t nearest, medoid; /* members of the solved set; SIZE_MAX: none */
    hm_batch restored;      /* the medoid before simplification, or empty */
    double moved;
    uint32_t number, generation;
    uint32_t index; /* before the clusters are put in order */
} hm_cluster;

enum { HM_MOST_ADVICE = 16 };

typedef struct {
    char option[32], value[32], reason[448];
} hm_advice_text;

typedef struct {
    hm_result result; /* first, so that a result's address is its answer's */
    hm_solved solved;

    hm_sample sample; /* the solved set */
    size_t sample_index;
    hm_solution solution; /* in the plane */
    double effort;        /* of the search that found it */
    double *multipliers, *distances, *costs, *silhouettes;

    hm_batch centres, typical; /* in the input's units */
    hm_cluster *clusters;
    bool numbers_kept; /* from the last result, in place of numbers by weight */
    bool is_warm;      /* a warm start was asked for, so the result says how centres moved */
    uint32_t *numbers, *generations;
    double *rms_distances, *forward_shares, *moved;
    uint64_t *typical_positions;

    hm_advice advice[HM_MOST_ADVICE];
    hm_advice_text advice_texts[HM_MOST_ADVICE];
} hm_answer;

/* The stages, in order. */

/* Sets the solved set and its solution. */
hm_status hm_answer_search(hm_job *job, hm_answer *answer, hm_error *err);

/* Parts of that: each narrows the job to its choice, and leaves a solution to start from. */
hm_status hm_answer_search_range(hm_job *job, hm_answer *answer, hm_error *err);
hm_status hm_answer_choose_k(hm_job *job, hm_answer *answer, hm_error *err);
hm_status hm_answer_choose_segments(hm_job *job, hm_answer *answer, hm_error *err);

/* Sets the certificate and the proved bound, and may improve the solution. */
hm_status hm_answer_prove(hm_job *job, hm_answer *answer, hm_error *err);

/* Trades a little of the cost for centres that look like routes. A proof of epsilon survives. */
hm_status hm_answer_tidy(hm_job *job, hm_answer *answer, hm_error *err);

/* Sets the centres in the input's units, the clusters, and the cost on the solved set. */
hm_status hm_answer_describe(const hm_job *job, hm_answer *answer, hm_error *err);

/* Sets what is said of the whole input: its cost, the interval and the statistical bound. */
hm_status hm_answer_estimate(hm_job *job, hm_answer *answer, hm_error *err);

/* Makes room for the figures of `count` values of k; and brings them into line with the result. */
hm_status hm_answer_reserve_costs(hm_answer *answer, size_t count, hm_error *err);
hm_status hm_answer_settle_costs(hm_job *job, hm_answer *answer, hm_error *err);

/* Needs each cluster's medoid and tally. */
hm_status hm_answer_advise(const hm_job *job, hm_answer *answer, const hm_medoids *medoids,
                           hm_error *err);

/* Gives each cluster the number of the remembered centre that it continues, and its generation. */
hm_status hm_answer_keep_numbers(const hm_job *job, hm_answer *answer, hm_error *err);

/* Puts the clusters in order and fills the result's arrays. `moved_to` may be NULL. */
hm_status hm_answer_publish(hm_answer *answer, uint32_t *moved_to, hm_error *err);

/* What a bound on a simplified set's optimum proves of the set before simplification. */
static inline double hm_less_margin(double lower_bound, double margin)
{
    double root = sqrt(lower_bound) - margin;
    return margin == 0 ? lower_bound : root > 0 ? root * root : 0;
}

#endif
