/* All that a clusterer is made of, for core/coreset and for summaries. */
#ifndef HM_CORESET_STATE_H
#define HM_CORESET_STATE_H

#include "core/coreset/forecast.h"
#include "core/coreset/identity.h"
#include "core/coreset/plan.h"
#include "core/coreset/sampling/bucket.h"

#define HM_MAX_CURVES (UINT64_C(1) << 62)

/* The plain values that change as curves come in. */
typedef struct {
    uint64_t curves, skipped, dropped[HM_DROP_SLOTS];
    double weight; /* of all curves, decayed to the latest; a window takes none away */
    bool only_segments;
    hm_ageing ageing;
    hm_random random;
    /* Bounds the expected number of stored curves. A reduction falls due by this and not by the
     * true number, since stopping a leaf on its own draws would bias them. */
    double load;
    /* No curve from this position on, or after this time, has been left to chance. The store
     * cannot tell: a window may outlast all that was kept of a stretch, but not all of it. */
    hm_moment thinned_until;
} hm_totals;

struct hm_clusterer {
    hm_options options;
    bool directed, auto_k, auto_segments;
    hm_plan plan;
    hm_executor executor;
    hm_totals totals;
    hm_store store;
    hm_leaf leaf;
    hm_identity identity;
    hm_batch last_centres;
    uint32_t *last_numbers;     /* a number for each centre, then a generation for each */
    hm_match *matches;          /* scratch for intake */
    const hm_matched *expected; /* see hm_clusterer_expect */
    hm_clusterer_info *info;    /* filled by hm_clusterer_describe */
};

/* Gives an empty clusterer the contents of one whose options sample alike. */
hm_status hm_clusterer_assign(hm_clusterer *copy, const hm_clusterer *from, hm_error *err);

static inline hm_bicriteria_goal hm_clusterer_goal(const hm_clusterer *clusterer)
{
    return (hm_bicriteria_goal){clusterer->options.k, clusterer->directed};
}

/* The arriving curves that are matched with the leaf's centres at once. */
enum { HM_INTAKE_CURVES = 4096 };

#endif
