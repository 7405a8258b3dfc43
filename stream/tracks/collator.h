/* Tracks from points that come in any order, in bounded memory. Nothing is known to be complete
 * until the input ends, so all of it waits, in temporary files if need be. */
#ifndef HM_TRACKS_COLLATOR_H
#define HM_TRACKS_COLLATOR_H

#include "core/base/pool.h"
#include "stream/tracks/track.h"

#define HM_COLLATOR_MEMORY (16 << 20)

typedef struct hm_collator hm_collator;

hm_status hm_collator_create(size_t memory, hm_collator **out, hm_error *err);

/* Shares the work among a few threads, which changes no result. Call it before the first point. The
 * pool must outlive the collator. */
void hm_collator_use_pool(hm_collator *collator, hm_pool *pool);

/* A track takes the weight that comes with its first point. */
hm_status hm_collator_add(hm_collator *collator, hm_text key, double weight,
                          const hm_timed_point *sample, hm_error *err);

/* For each track: `begin`, then its points in order of arrival and in any chunking, then `end`.
 * The key is valid until `end` returns. */
typedef struct {
    void *context;
    hm_status (*begin)(void *context, hm_text key, double weight, hm_error *err);
    hm_status (*points)(void *context, const hm_timed_point *points, size_t count, hm_error *err);
    hm_status (*end)(void *context, hm_error *err);
} hm_group_sink;

/* Delivers the tracks in order of first appearance. The collator can then only be destroyed. */
hm_status hm_collator_finish(hm_collator *collator, const hm_group_sink *sink, hm_error *err);

void hm_collator_destroy(hm_collator *collator);

#endif
