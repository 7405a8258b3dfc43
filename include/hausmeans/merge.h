/* Joining summaries that were made with different options. */
#ifndef HAUSMEANS_MERGE_H
#define HAUSMEANS_MERGE_H

#include "clusterer.h"

/* The fields of hm_options, as bits. */
typedef enum {
    HM_GIVEN_K = 1 << 0,
    HM_GIVEN_SEGMENTS = 1 << 1,
    HM_GIVEN_EPSILON = 1 << 2,
    HM_GIVEN_DELTA = 1 << 3,
    HM_GIVEN_CORESET_SIZE = 1 << 4,
    HM_GIVEN_SEED = 1 << 5,
    HM_GIVEN_WINDOW = 1 << 6,
    HM_GIVEN_HALF_LIFE = 1 << 7
} hm_given;

typedef struct {
    size_t size;                /* set by hm_merge_options_init */
    const hm_options *asked;    /* its threads always apply; default NULL: the defaults */
    uint32_t given;             /* the hm_given fields of `asked` that replace a summary's own */
    bool keep_k;                /* refuse a summary of a smaller k, in place of lowering k to it */
    bool directed;              /* refuse a summary that is not; default false: as the first is */
    bool auto_k, auto_segments; /* see hm_clusterer_set_auto; default false: if every summary is */
    /* Warns of curves that would count twice. May be NULL. */
    void (*note)(void *context, bool warning, const char *text);
    void *context;
} hm_merge_options;

HM_API void hm_merge_options_init(hm_merge_options *options, size_t size);

/* Adds `summary` to `*into`, which may be NULL and may be replaced; the caller destroys it in any
 * case. Options that are not given come from the first summary, which goes on exactly as the run
 * that made it would have, and k is at most that of every summary. `options` may be NULL. */
HM_API hm_status hm_summary_merge(hm_clusterer **into, const hm_clusterer *summary,
                                  const hm_merge_options *options, hm_error *err);

#endif
