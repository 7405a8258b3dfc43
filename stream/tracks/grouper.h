/* Groups the chunks of a partition by their keys, in a hash table, a slice at a time. Each slice
 * becomes a run that is sorted by the sequence number of each track's very first chunk. */
#ifndef HM_TRACKS_GROUPER_H
#define HM_TRACKS_GROUPER_H

#include "stream/tracks/directory.h"
#include "stream/tracks/partitions.h"

/* One thread's. All zeros, and then hm_grouper_init. */
typedef struct {
    size_t slice_size;
    hm_spool sorted, overflow;
    hm_spool_ranges runs; /* in `sorted`; those of one partition are in its order */
    hm_spool_ranges left; /* in `overflow`: for each partition, the chunks whose keys did not fit */
    hm_error failure;

    hm_bytes slice;
    hm_directory directory; /* from a key to its place in `tracks` */
    struct hm_grouped_track *tracks;
    struct hm_grouped_chunk *chunks;
    size_t track_capacity, chunk_count, chunk_capacity;
} hm_grouper;

/* It holds about `memory` bytes. */
void hm_grouper_init(hm_grouper *grouper, size_t memory);

hm_status hm_grouper_take(hm_grouper *grouper, const hm_partitions *partitions,
                          const hm_partition *partition, hm_error *err);

/* Frees all but the spools and their ranges. */
void hm_grouper_rest(hm_grouper *grouper);

void hm_grouper_free(hm_grouper *grouper);

#endif
