/* Chunks of points, dealt out by the hash of their keys. Each partition keeps them in order. */
#ifndef HM_TRACKS_PARTITIONS_H
#define HM_TRACKS_PARTITIONS_H

#include "stream/tracks/block_writer.h"
#include "stream/tracks/chunk.h"
#include "stream/tracks/key_bytes.h"

enum { HM_PARTITION_BITS = 7, HM_PARTITIONS = 1 << HM_PARTITION_BITS };

typedef struct {
    uint64_t *blocks; /* in the spool, each as its offset and size; 8 bytes for about 32 kB */
    size_t block_count, block_capacity;
    hm_bytes tail; /* the chunks that follow those */
} hm_partition;

/* All zeros, and then hm_partitions_reset. */
typedef struct {
    hm_partition at[HM_PARTITIONS];
    hm_block_writer writer;
    size_t block_size;
    uint64_t seed, sequence;
    hm_partition *latest; /* its last chunk takes further points of that track; NULL: none */
    size_t latest_start;
    hm_chunk_header latest_header;
    hm_key_ends latest_key;
} hm_partitions;

/* Empties them and frees their memory, of which they will hold about `memory` bytes. Another `seed`
 * deals the keys out differently. */
void hm_partitions_reset(hm_partitions *partitions, size_t memory, uint64_t seed);

hm_status hm_partitions_add_point(hm_partitions *partitions, hm_text key, double weight,
                                  const hm_timed_point *sample, hm_error *err);

/* One that has its sequence number already. */
hm_status hm_partitions_add_chunk(hm_partitions *partitions, hm_text chunk, hm_error *err);

/* Appends whole chunks from block `index` to `to`. The tail is the block after the last. Once
 * the writer is flushed, several threads may read at once. */
hm_status hm_partitions_read(const hm_partitions *partitions, const hm_partition *partition,
                             size_t index, hm_bytes *to, hm_error *err);

#endif
