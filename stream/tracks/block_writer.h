/* Appends blocks to a spool, on another thread where there is one: a write costs about as much as
 * filling its block. It is double buffered, with one batch being written while the next is filled.
 */
#ifndef HM_TRACKS_BLOCK_WRITER_H
#define HM_TRACKS_BLOCK_WRITER_H

#include "core/base/pool.h"
#include "stream/tracks/spool.h"

enum { HM_BLOCKS_A_BATCH = 16 };

typedef struct {
    hm_bytes blocks[HM_BLOCKS_A_BATCH];
    size_t count;
} hm_block_batch;

/* Set the spool's `memory` and perhaps `pool`, and zero the rest. It must stay in place. */
typedef struct {
    hm_pool *pool;
    hm_spool spool; /* read it only after hm_block_writer_flush */
    uint64_t size;  /* of all blocks so far */
    hm_block_batch filling, writing;
    bool is_writing;
    hm_task task;
    hm_error failure;
} hm_block_writer;

/* Takes the bytes of `block`, and leaves it empty. A failure may be that of an earlier block. */
hm_status hm_block_writer_add(hm_block_writer *writer, hm_bytes *block, hm_error *err);

hm_status hm_block_writer_flush(hm_block_writer *writer, hm_error *err);
void hm_block_writer_free(hm_block_writer *writer);

#endif
