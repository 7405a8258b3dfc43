/* Tracks from points that come in any order, in bounded memory. Nothing is known to be complete
 * until the input ends, so all of it waits, in temporary files if need be. */
#ifndef HM_TRACKS_COLLATOR_H
#define HM_TRACKS_COLLATOR_H

#include "stream/tracks/track.h"

#define HM_COLLATOR_MEMORY (16 << 20)

typedef struct hm_collator hm_collator;

hm_status hm_collator_create(size_t memory, hm_collator **out, hm_error *err);

/* A track takes the weight that comes with its first point. */
hm_status hm_collator_add(hm_collator *collator, hm_text key, double weight,
                          const hm_timed_point *sample, hm_error *err);

/* Delivers the tracks in order of first appearance. The collator can then only be destroyed. */
hm_status hm_collator_finish(hm_collator *collator, const hm_split_rules *rules,
                             const hm_track_sink *sink, hm_error *err);

void hm_collator_destroy(hm_collator *collator);

#endif
