/* A bounded set of candidate centres, with what each would cost the curves near it. Nothing here
 * needs to be exact: poor candidates give a weak bound, never a false one. */
#ifndef HM_CERTIFICATE_DUAL_CANDIDATES_H
#define HM_CERTIFICATE_DUAL_CANDIDATES_H

#include "core/certificate/gain/multipliers.h"

typedef struct {
    size_t first, count; /* its entries */
    double use;          /* how much the dual has used it lately */
} hm_candidate;

typedef struct {
    const hm_space *space;
    size_t count, capacity;
    hm_candidate *items;
    double *points;
    double *uses; /* scratch */
    /* An entry is a block, and weight * distance^2 for each of its curves. */
    size_t entry_count, entry_capacity;
    uint32_t *blocks;
    float *costs;
} hm_candidates;

/* The caller frees the set on failure too. */
hm_status hm_candidates_init(hm_candidates *set, const hm_space *space, size_t capacity,
                             hm_error *err);
void hm_candidates_free(hm_candidates *set);

/* Adds a point, if it fits, with the blocks that gain from it at multipliers up to `limit`. This
 * and the next return the work done. */
double hm_candidates_add(hm_candidates *set, const double *point, double use,
                         const hm_multipliers *limit, hm_probe *probe);

/* Drops the least used until `room` more of the usual size fit. */
double hm_candidates_make_room(hm_candidates *set, size_t room);

/* `weighted` holds weight * multiplier, by slot. */
double hm_candidate_gain(const hm_candidates *set, size_t index, const float *weighted);

/* Adds `share` to the cover of each curve that gains from a candidate. */
void hm_candidate_cover(const hm_candidates *set, size_t index, const float *weighted, float share,
                        float *cover);

/* Lowers each weighted multiplier to what the candidate would cost that curve, where that is less.
 */
void hm_candidate_serve(const hm_candidates *set, size_t index, float *weighted);

/* The value that `rank` others come before. Reorders the values. */
double hm_nth_largest(double *values, size_t count, size_t rank);

static inline double *hm_candidate_point(const hm_candidates *set, size_t index)
{
    return set->points + (index * set->space->dimensions);
}

#endif
