/* An external group-by. The unit of work is a chunk: consecutive points with one key. A track's
 * first chunk goes to a log, and its offset there names the track. Later chunks are continuations,
 * which are sorted by that offset, so a merge join of the log and the continuations gives every
 * track in order. Input that is already grouped has none, and is only written and read back.
 *
 * A directory tells which keys have been seen. When it is full, a chunk that it doesn't know is
 * logged as if it were a first one, and sorting those keys finds the continuations later. */
#include "stream/tracks/collator.h"

#include "stream/tracks/directory.h"
#include "stream/tracks/sorter.h"
#include "stream/tracks/spool.h"

#include <string.h>

enum { MAX_CHUNK = 1024 };

/* In the log, the key follows, and then the first `stride` bytes of each point: the fields after
 * those are not in use. A continuation has its points likewise, and then the stride. */
typedef struct {
    double weight;
    uint16_t key_size;
    uint8_t stride;
    uint32_t count;
} chunk_header;

typedef struct {
    chunk_header header;
    const char *key, *points;
} logged_chunk;

/* A key that the directory had no room for. Only the bytes in use are stored. */
typedef struct {
    uint64_t offset;
    char key[HM_MAX_KEY_BYTES];
} unindexed_key;

struct hm_collator {
    chunk_header header; /* of the chunk that is being gathered */
    hm_timed_point samples[MAX_CHUNK];
    unindexed_key current;
    uint64_t seed, hash; /* of the current key */
    hm_directory directory;
    hm_spool log;
    hm_spool_cursor cursor;
    hm_sorter *continuations; /* by their track; an empty one says to pass over that logged chunk */
    hm_sorter *unindexed;     /* by the hash of the key */
    hm_sorter *links; /* the track of each logged continuation, by the continuation's offset */
    char packed[MAX_CHUNK * sizeof(hm_timed_point) + 1];
};

hm_status hm_collator_create(size_t memory, hm_collator **out, hm_error *err)
{
    *out = NULL;
    hm_collator *collator = HM_NEW(hm_collator, 1);
    if (!collator)
        return hm_out_of_memory(err);
    size_t share = memory / 4; /* for each of the parts that are at work together */
    collator->seed = hm_key_seed();
    collator->directory.memory = collator->log.memory = share;
    hm_status status = hm_sorter_create(share, &collator->continuations, err);
    if (status == HM_OK)
        status = hm_sorter_create(share / 2, &collator->unindexed, err);
    if (status == HM_OK)
        status = hm_sorter_create(share / 2, &collator->links, err);
    if (status == HM_OK)
        *out = collator;
    else
        hm_collator_destroy(collator);
    return status;
}

static size_t stride_for(const hm_timed_point *sample)
{
    return sample->split          ? sizeof *sample
           : sample->position     ? offsetof(hm_timed_point, split)
           : !isnan(sample->time) ? offsetof(hm_timed_point, position)
                                  : offsetof(hm_timed_point, time);
}

static size_t packed_size(const chunk_header *header)
{
    return (size_t)header->count * header->stride;
}

/* A constant size lets the compiler copy in registers. */
static inline void copy_fields(void *to, const void *from, size_t stride)
{
    if (stride == offsetof(hm_timed_point, position))
        memcpy(to, from, offsetof(hm_timed_point, position));
    else
        memcpy(to, from, stride);
}

static void pack(const chunk_header *header, const hm_timed_point *samples, char *to)
{
    for (size_t i = 0; i < header->count; i++)
        copy_fields(to + i * header->stride, &samples[i], header->stride);
}

static hm_status log_chunk(hm_collator *collator, const chunk_header *header, hm_error *err)
{
    char *room;
    HM_TRY(hm_spool_extend(&collator->log, sizeof *header + header->key_size + packed_size(header),
                           &room, err));
    room = mempcpy(room, header, sizeof *header);
    pack(header, collator->samples, mempcpy(room, collator->current.key, header->key_size));
    return HM_OK;
}

/* Its points are in `packed`. */
static hm_status add_continuation(hm_collator *collator, uint64_t track, const chunk_header *header,
                                  hm_error *err)
{
    size_t size = packed_size(header);
    collator->packed[size] = (char)header->stride;
    return hm_sorter_add(collator->continuations, track, collator->packed, size + 1, err);
}

static hm_status store_chunk(hm_collator *collator, hm_error *err)
{
    chunk_header header = collator->header;
    if (header.count == 0)
        return HM_OK;
    collator->header.count = 0;
    hm_text key = {collator->current.key, header.key_size};
    uint64_t hash = collator->hash, track;
    if (hm_directory_find(&collator->directory, key, hash, &track)) {
        pack(&header, collator->samples, collator->packed);
        return add_continuation(collator, track, &header, err);
    }

    track = collator->current.offset = hm_spool_size(&collator->log);
    if (hm_directory_is_full(&collator->directory))
        HM_TRY(hm_sorter_add(collator->unindexed, (uint32_t)hash, &collator->current,
                             sizeof track + key.size, err));
    else
        HM_TRY(hm_directory_add(&collator->directory, key, hash, track, err));
    return log_chunk(collator, &header, err);
}

hm_status hm_collator_add(hm_collator *collator, hm_text key, double weight,
                          const hm_timed_point *sample, hm_error *err)
{
    chunk_header *header = &collator->header;
    if (header->count == 0 || header->count == MAX_CHUNK || header->key_size != key.size ||
        memcmp(collator->current.key, key.data, key.size) != 0) {
        HM_TRY(store_chunk(collator, err));
        *header = (chunk_header){.weight = weight, .key_size = (uint16_t)key.size};
        memcpy(collator->current.key, key.data, key.size);
        collator->hash = hm_key_hash(key, collator->seed);
        hm_directory_prefetch(&collator->directory, collator->hash);
    }
    header->stride = (uint8_t)hm_max_size(header->stride, stride_for(sample));
    collator->samples[header->count++] = *sample;
    return HM_OK;
}

/* `seen` holds the unindexed keys with the present hash. Nearly always that is one. */
static hm_status link_to_first(hm_collator *collator, hm_text unindexed, hm_bytes *seen,
                               hm_error *err)
{
    const size_t key_at = offsetof(unindexed_key, key);
    for (size_t at = 0, size; at < seen->size; at += sizeof size + size) {
        memcpy(&size, seen->data + at, sizeof size);
        const char *first = seen->data + at + sizeof size;
        if (size == unindexed.size &&
            memcmp(first + key_at, unindexed.data + key_at, size - key_at) == 0) {
            uint64_t offset;
            memcpy(&offset, unindexed.data, sizeof offset);
            return hm_sorter_add(collator->links, offset, first, sizeof offset, err);
        }
    }
    HM_TRY(hm_bytes_append(seen, &unindexed.size, sizeof unindexed.size, err));
    return hm_bytes_append(seen, unindexed.data, unindexed.size, err);
}

static hm_status link_logged_continuations(hm_collator *collator, hm_error *err)
{
    hm_bytes seen = {0};
    hm_sorted record;
    hm_status status = hm_sorter_next(collator->unindexed, &record, err);
    while (status == HM_OK && record.payload.data) {
        uint64_t hash = record.key;
        status = link_to_first(collator, record.payload, &seen, err);
        if (status == HM_OK)
            status = hm_sorter_next(collator->unindexed, &record, err);
        if (record.key != hash)
            seen.size = 0;
    }
    hm_bytes_free(&seen);
    return status;
}

static void rewind_log(hm_collator *collator)
{
    hm_spool_cursor_free(&collator->cursor);
    collator->cursor = hm_spool_whole(&collator->log);
}

static hm_status read_chunk(hm_collator *collator, logged_chunk *chunk, hm_error *err)
{
    const char *header;
    HM_TRY(hm_spool_read(&collator->cursor, sizeof chunk->header, &header, err));
    memcpy(&chunk->header, header, sizeof chunk->header);
    size_t size = chunk->header.key_size + packed_size(&chunk->header);
    HM_TRY(hm_spool_read(&collator->cursor, size, &chunk->key, err));
    chunk->points = chunk->key + chunk->header.key_size;
    return HM_OK;
}

static hm_status move_logged_continuations(hm_collator *collator, hm_error *err)
{
    rewind_log(collator);
    for (;;) {
        hm_sorted link;
        HM_TRY(hm_sorter_next(collator->links, &link, err));
        if (!link.payload.data)
            return HM_OK;
        uint64_t track;
        memcpy(&track, link.payload.data, sizeof track);
        logged_chunk continuation;
        hm_spool_skip_to(&collator->cursor, link.key);
        HM_TRY(read_chunk(collator, &continuation, err));
        memcpy(collator->packed, continuation.points, packed_size(&continuation.header));
        HM_TRY(add_continuation(collator, track, &continuation.header, err));
        HM_TRY(hm_sorter_add(collator->continuations, link.key, NULL, 0, err));
    }
}

/* Gathers points in `samples`, and passes those on whenever it is full. */
static hm_status unpack(hm_collator *collator, hm_text packed, size_t stride,
                        const hm_group_sink *sink, hm_error *err)
{
    uint32_t *count = &collator->header.count;
    for (size_t at = 0; at + stride <= packed.size; at += stride) {
        if (*count == MAX_CHUNK) {
            HM_TRY(sink->points(sink->context, collator->samples, *count, err));
            *count = 0;
        }
        collator->samples[*count] = (hm_timed_point){.time = NAN};
        copy_fields(&collator->samples[(*count)++], packed.data + at, stride);
    }
    return HM_OK;
}

/* `next` is the first continuation that has not been used. */
static hm_status deliver_logged(hm_collator *collator, hm_sorted *next, const hm_group_sink *sink,
                                hm_error *err)
{
    uint64_t track = collator->cursor.offset;
    logged_chunk first;
    HM_TRY(read_chunk(collator, &first, err));
    if (next->payload.data && next->key == track && next->payload.size == 0)
        return hm_sorter_next(collator->continuations, next, err);
    HM_TRY(sink->begin(sink->context, (hm_text){first.key, first.header.key_size},
                       first.header.weight, err));
    collator->header.count = 0;
    HM_TRY(unpack(collator, (hm_text){first.points, packed_size(&first.header)},
                  first.header.stride, sink, err));
    while (next->payload.data && next->key == track) {
        size_t stride = (size_t)next->payload.data[next->payload.size - 1];
        HM_TRY(unpack(collator, next->payload, stride, sink, err));
        HM_TRY(hm_sorter_next(collator->continuations, next, err));
    }
    HM_TRY(sink->points(sink->context, collator->samples, collator->header.count, err));
    return sink->end(sink->context, err);
}

hm_status hm_collator_finish(hm_collator *collator, const hm_group_sink *sink, hm_error *err)
{
    HM_TRY(store_chunk(collator, err));
    hm_directory_free(&collator->directory);
    HM_TRY(link_logged_continuations(collator, err));
    HM_TRY(move_logged_continuations(collator, err));
    rewind_log(collator);
    hm_sorted next;
    HM_TRY(hm_sorter_next(collator->continuations, &next, err));
    while (collator->cursor.offset < collator->cursor.end)
        HM_TRY(deliver_logged(collator, &next, sink, err));
    return HM_OK;
}

void hm_collator_destroy(hm_collator *collator)
{
    if (!collator)
        return;
    hm_directory_free(&collator->directory);
    hm_spool_cursor_free(&collator->cursor);
    hm_spool_free(&collator->log);
    hm_sorter_destroy(collator->continuations);
    hm_sorter_destroy(collator->unindexed);
    hm_sorter_destroy(collator->links);
    free(collator);
}
