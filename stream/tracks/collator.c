/* An external group-by. The unit of work is a chunk: consecutive points with one key. A track's
 * first chunk goes to a log, and its offset there names the track. Later chunks are continuations,
 * which are sorted by that offset, so a merge join of the log and the continuations gives every
 * track in order. Input that is already grouped has none, and is only written and read back.
 *
 * A directory tells which keys have been seen. When it is full, a chunk that it doesn't know is
 * logged as if it were a first one, and sorting those keys finds the continuations later. */
#include "stream/tracks/collator.h"

#include "stream/tracks/directory.h"
#include "stream/tracks/spool.h"
#include "stream/tracks/timeline.h"

#include <string.h>

enum { MAX_CHUNK = 1024 };

/* In the log, the key follows, and then the samples or, if none has a time, only their points. */
typedef struct {
    double weight;
    uint16_t key_size;
    bool has_times;
    uint32_t count;
} chunk_header;

typedef struct {
    chunk_header header;
    const char *key, *samples;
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
    hm_timeline timeline;
};

hm_status hm_collator_create(size_t memory, hm_collator **out, hm_error *err)
{
    *out = NULL;
    hm_collator *collator = HM_NEW(hm_collator, 1);
    if (!collator)
        return hm_out_of_memory(err);
    size_t share = memory / 4; /* for each of the parts that are at work together */
    collator->seed = hm_key_seed();
    collator->directory.memory = collator->log.memory = collator->timeline.memory = share;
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

static size_t logged_size(const chunk_header *header)
{
    return header->key_size +
           header->count * (header->has_times ? sizeof(hm_timed_point) : sizeof(hm_point));
}

static hm_status log_chunk(hm_collator *collator, const chunk_header *header, hm_error *err)
{
    char *room;
    HM_TRY(hm_spool_extend(&collator->log, sizeof *header + logged_size(header), &room, err));
    room = mempcpy(room, header, sizeof *header);
    room = mempcpy(room, collator->current.key, header->key_size);
    if (header->has_times)
        memcpy(room, collator->samples, header->count * sizeof(hm_timed_point));
    for (size_t i = 0; !header->has_times && i < header->count; i++)
        memcpy(room + i * sizeof(hm_point), &collator->samples[i].point, sizeof(hm_point));
    return HM_OK;
}

static hm_status store_chunk(hm_collator *collator, hm_error *err)
{
    chunk_header header = collator->header;
    if (header.count == 0)
        return HM_OK;
    collator->header.count = 0;
    hm_text key = {collator->current.key, header.key_size};
    size_t size = header.count * sizeof(hm_timed_point);
    uint64_t hash = collator->hash, track;
    if (hm_directory_find(&collator->directory, key, hash, &track))
        return hm_sorter_add(collator->continuations, track, collator->samples, size, err);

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
    header->has_times |= !isnan(sample->time);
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
    HM_TRY(hm_spool_read(&collator->cursor, logged_size(&chunk->header), &chunk->key, err));
    chunk->samples = chunk->key + chunk->header.key_size;
    if (chunk->header.has_times)
        return HM_OK;
    for (size_t i = 0; i < chunk->header.count; i++) {
        memcpy(&collator->samples[i].point, chunk->samples + i * sizeof(hm_point),
               sizeof(hm_point));
        collator->samples[i].time = NAN;
    }
    chunk->samples = (const char *)collator->samples;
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
        HM_TRY(hm_sorter_add(collator->continuations, track, continuation.samples,
                             continuation.header.count * sizeof(hm_timed_point), err));
        HM_TRY(hm_sorter_add(collator->continuations, link.key, NULL, 0, err));
    }
}

static hm_status deliver_track(hm_collator *collator, const logged_chunk *first,
                               const hm_split_rules *rules, const hm_track_sink *sink,
                               hm_error *err)
{
    hm_curve curve = {.weight = first->header.weight,
                      .id = hm_key_id((hm_text){first->key, first->header.key_size})};
    while (hm_timeline_has_more(&collator->timeline)) {
        HM_TRY(hm_timeline_next(&collator->timeline, rules, &curve, err));
        HM_TRY(sink->take(sink->context, &curve, err));
    }
    return HM_OK;
}

hm_status hm_collator_finish(hm_collator *collator, const hm_split_rules *rules,
                             const hm_track_sink *sink, hm_error *err)
{
    HM_TRY(store_chunk(collator, err));
    hm_directory_free(&collator->directory);
    HM_TRY(link_logged_continuations(collator, err));
    HM_TRY(move_logged_continuations(collator, err));
    rewind_log(collator);
    hm_sorted continuation;
    HM_TRY(hm_sorter_next(collator->continuations, &continuation, err));
    while (collator->cursor.offset < collator->cursor.end) {
        uint64_t track = collator->cursor.offset;
        logged_chunk first;
        HM_TRY(read_chunk(collator, &first, err));
        if (!(continuation.payload.data && continuation.key == track &&
              continuation.payload.size == 0))
            HM_TRY(hm_timeline_add(&collator->timeline, first.samples, first.header.count, err));
        while (continuation.payload.data && continuation.key == track) {
            HM_TRY(hm_timeline_add(&collator->timeline, continuation.payload.data,
                                   continuation.payload.size / sizeof(hm_timed_point), err));
            HM_TRY(hm_sorter_next(collator->continuations, &continuation, err));
        }
        HM_TRY(deliver_track(collator, &first, rules, sink, err));
    }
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
    hm_timeline_free(&collator->timeline);
    free(collator);
}
