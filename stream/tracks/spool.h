/* Bytes that are written once and then read back: in memory while they are few, and past that in
 * a temporary file. The file has no name, so nothing is left however the process ends. */
#ifndef HM_TRACKS_SPOOL_H
#define HM_TRACKS_SPOOL_H

#include "core/base/array.h"

typedef struct {
    size_t memory; /* the most that is held before it goes to the file */
    hm_bytes tail; /* what follows the file's contents */
    uint64_t filed;
    bool has_file;
    int file;
} hm_spool;

static inline uint64_t hm_spool_size(const hm_spool *spool)
{
    return spool->filed + spool->tail.size;
}

hm_status hm_spool_make_room(hm_spool *spool, size_t size, hm_error *err);

/* Adds `size` bytes, for the caller to fill before the next call. */
static inline hm_status hm_spool_extend(hm_spool *spool, size_t size, char **room, hm_error *err)
{
    hm_bytes *tail = &spool->tail;
    if (!tail->data || tail->size + size >= hm_min_size(tail->capacity, spool->memory))
        HM_TRY(hm_spool_make_room(spool, size, err));
    *room = tail->data + tail->size;
    tail->size += size;
    return HM_OK;
}

hm_status hm_spool_write(hm_spool *spool, const void *bytes, size_t size, hm_error *err);

/* Leaves an empty spool that can be used again. */
void hm_spool_free(hm_spool *spool);

/* Several threads may read at once. */
hm_status hm_spool_copy(const hm_spool *spool, uint64_t offset, char *to, size_t size,
                        hm_error *err);

typedef struct {
    const hm_spool *spool;
    uint64_t offset, end;
} hm_spool_range;

static inline hm_spool_range hm_spool_since(const hm_spool *spool, uint64_t offset)
{
    return (hm_spool_range){spool, offset, hm_spool_size(spool)};
}

/* All zeros is empty. Free `at`. */
typedef struct {
    hm_spool_range *at;
    size_t count, capacity;
} hm_spool_ranges;

/* An empty range is left out. */
hm_status hm_spool_ranges_add(hm_spool_ranges *ranges, hm_spool_range range, hm_error *err);

/* Reads the part of a spool from `offset` to `end`. Set these three fields and zero the rest. */
typedef struct {
    const hm_spool *spool;
    uint64_t offset, end;
    hm_bytes ahead; /* from `used` on, it holds the bytes at `offset` */
    size_t used;
    size_t read_ahead; /* bytes at a time; 0: the usual */
} hm_spool_cursor;

static inline hm_spool_cursor hm_spool_cursor_over(hm_spool_range range, size_t read_ahead)
{
    return (hm_spool_cursor){range.spool, range.offset, range.end, .read_ahead = read_ahead};
}

static inline hm_spool_cursor hm_spool_whole(const hm_spool *spool)
{
    return hm_spool_cursor_over(hm_spool_since(spool, 0), 0);
}

static inline bool hm_spool_is_at_end(const hm_spool_cursor *cursor)
{
    return cursor->offset == cursor->end;
}

hm_status hm_spool_read_ahead(hm_spool_cursor *cursor, size_t size, hm_error *err);

/* Points at the next `size` bytes, which stay until the next call and need not be aligned. */
static inline hm_status hm_spool_read(hm_spool_cursor *cursor, size_t size, const char **bytes,
                                      hm_error *err)
{
    if (!cursor->ahead.data || cursor->ahead.size - cursor->used < size)
        HM_TRY(hm_spool_read_ahead(cursor, size, err));
    *bytes = cursor->ahead.data + cursor->used;
    cursor->used += size;
    cursor->offset += size;
    return HM_OK;
}

void hm_spool_cursor_free(hm_spool_cursor *cursor);

#endif
