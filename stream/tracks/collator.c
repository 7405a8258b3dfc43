/* The unit of work is a stretch: consecutive points with one key. A track's first stretch goes to
 * a log, and its offset there names the track. Later stretches are strays, which are sorted by
 * that offset, so one pass over the log and the strays gives every track in order. Input that is
 * already grouped has no strays, and is only written and read back.
 *
 * A directory tells which keys have been seen. When it is full, a stretch that it doesn't know is
 * logged as if it were a first one, and sorting those keys finds the strays among them later. */
#include "stream/tracks/collator.h"

#include "stream/tracks/directory.h"
#include "stream/tracks/spool.h"
#include "stream/tracks/timeline.h"

#include <string.h>

enum { MAX_STRETCH = 1024 };

/* In the log, the key follows, and then the samples or, if none has a time, only their points. */
typedef struct {
    double weight;
    uint16_t key_size;
    bool has_times;
    uint32_t count;
} stretch_header;

typedef struct {
    stretch_header header;
    const char *key, *samples;
} logged_stretch;

/* A key that the directory had no room for. Only the bytes in use are stored. */
typedef struct {
    uint64_t offset;
    char key[HM_MAX_KEY_BYTES];
} unlisted_key;

struct hm_collator {
    stretch_header header; /* of the stretch that is being gathered */
    hm_timed_point samples[MAX_STRETCH];
    unlisted_key current;
    uint64_t seed, hash; /* of the current key */
    hm_directory directory;
    hm_spool log;
    hm_spool_cursor cursor;
    hm_sorter *strays;   /* by their track; an empty one says to pass over that logged stretch */
    hm_sorter *unlisted; /* by the hash of the key */
    hm_sorter *links;    /* the track of each logged stray, by the stray's offset */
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
    hm_status status = hm_sorter_create(share, &collator->strays, err);
    if (status == HM_OK)
        status = hm_sorter_create(share / 2, &collator->unlisted, err);
    if (status == HM_OK)
        status = hm_sorter_create(share / 2, &collator->links, err);
    if (status == HM_OK)
        *out = collator;
    else
        hm_collator_destroy(collator);
    return status;
}

static size_t logged_size(const stretch_header *header)
{
    return header->key_size +
           header->count * (header->has_times ? sizeof(hm_timed_point) : sizeof(hm_point));
}

static hm_status log_stretch(hm_collator *collator, const stretch_header *header, hm_error *err)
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

static hm_status store_stretch(hm_collator *collator, hm_error *err)
{
    stretch_header header = collator->header;
    if (header.count == 0)
        return HM_OK;
    collator->header.count = 0;
    hm_text key = {collator->current.key, header.key_size};
    size_t size = header.count * sizeof(hm_timed_point);
    uint64_t hash = collator->hash, track;
    if (hm_directory_find(&collator->directory, key, hash, &track))
        return hm_sorter_add(collator->strays, track, collator->samples, size, err);

    track = collator->current.offset = hm_spool_size(&collator->log);
    if (hm_directory_is_full(&collator->directory))
        HM_TRY(hm_sorter_add(collator->unlisted, (uint32_t)hash, &collator->current,
                             sizeof track + key.size, err));
    else
        HM_TRY(hm_directory_add(&collator->directory, key, hash, track, err));
    return log_stretch(collator, &header, err);
}

hm_status hm_collator_add(hm_collator *collator, hm_text key, double weight,
                          const hm_timed_point *sample, hm_error *err)
{
    stretch_header *header = &collator->header;
    if (header->count == 0 || header->count == MAX_STRETCH || header->key_size != key.size ||
        memcmp(collator->current.key, key.data, key.size) != 0) {
        HM_TRY(store_stretch(collator, err));
        *header = (stretch_header){.weight = weight, .key_size = (uint16_t)key.size};
        memcpy(collator->current.key, key.data, key.size);
        collator->hash = hm_key_hash(key, collator->seed);
        hm_directory_prefetch(&collator->directory, collator->hash);
    }
    header->has_times |= !isnan(sample->time);
    collator->samples[header->count++] = *sample;
    return HM_OK;
}

/* `seen` holds the unlisted keys with the present hash. Nearly always that is one. */
static hm_status link_to_first(hm_collator *collator, hm_text unlisted, hm_bytes *seen,
                               hm_error *err)
{
    const size_t key_at = offsetof(unlisted_key, key);
    for (size_t at = 0, size; at < seen->size; at += sizeof size + size) {
        memcpy(&size, seen->data + at, sizeof size);
        const char *first = seen->data + at + sizeof size;
        if (size == unlisted.size &&
            memcmp(first + key_at, unlisted.data + key_at, size - key_at) == 0) {
            uint64_t offset;
            memcpy(&offset, unlisted.data, sizeof offset);
            return hm_sorter_add(collator->links, offset, first, sizeof offset, err);
        }
    }
    HM_TRY(hm_bytes_append(seen, &unlisted.size, sizeof unlisted.size, err));
    return hm_bytes_append(seen, unlisted.data, unlisted.size, err);
}

static hm_status link_logged_strays(hm_collator *collator, hm_error *err)
{
    hm_bytes seen = {0};
    hm_sorted record;
    hm_status status = hm_sorter_next(collator->unlisted, &record, err);
    while (status == HM_OK && record.payload.data) {
        uint64_t hash = record.key;
        status = link_to_first(collator, record.payload, &seen, err);
        if (status == HM_OK)
            status = hm_sorter_next(collator->unlisted, &record, err);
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

static hm_status read_stretch(hm_collator *collator, logged_stretch *stretch, hm_error *err)
{
    const char *header;
    HM_TRY(hm_spool_read(&collator->cursor, sizeof stretch->header, &header, err));
    memcpy(&stretch->header, header, sizeof stretch->header);
    HM_TRY(hm_spool_read(&collator->cursor, logged_size(&stretch->header), &stretch->key, err));
    stretch->samples = stretch->key + stretch->header.key_size;
    if (stretch->header.has_times)
        return HM_OK;
    for (size_t i = 0; i < stretch->header.count; i++) {
        memcpy(&collator->samples[i].point, stretch->samples + i * sizeof(hm_point),
               sizeof(hm_point));
        collator->samples[i].time = NAN;
    }
    stretch->samples = (const char *)collator->samples;
    return HM_OK;
}

static hm_status move_logged_strays(hm_collator *collator, hm_error *err)
{
    rewind_log(collator);
    for (;;) {
        hm_sorted link;
        HM_TRY(hm_sorter_next(collator->links, &link, err));
        if (!link.payload.data)
            return HM_OK;
        uint64_t track;
        memcpy(&track, link.payload.data, sizeof track);
        logged_stretch stray;
        hm_spool_skip_to(&collator->cursor, link.key);
        HM_TRY(read_stretch(collator, &stray, err));
        HM_TRY(hm_sorter_add(collator->strays, track, stray.samples,
                             stray.header.count * sizeof(hm_timed_point), err));
        HM_TRY(hm_sorter_add(collator->strays, link.key, NULL, 0, err));
    }
}

static hm_status deliver_track(hm_collator *collator, const logged_stretch *first,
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
    HM_TRY(store_stretch(collator, err));
    hm_directory_free(&collator->directory);
    HM_TRY(link_logged_strays(collator, err));
    HM_TRY(move_logged_strays(collator, err));
    rewind_log(collator);
    hm_sorted stray;
    HM_TRY(hm_sorter_next(collator->strays, &stray, err));
    while (collator->cursor.offset < collator->cursor.end) {
        uint64_t track = collator->cursor.offset;
        logged_stretch first;
        HM_TRY(read_stretch(collator, &first, err));
        if (!(stray.payload.data && stray.key == track && stray.payload.size == 0))
            HM_TRY(hm_timeline_add(&collator->timeline, first.samples, first.header.count, err));
        while (stray.payload.data && stray.key == track) {
            HM_TRY(hm_timeline_add(&collator->timeline, stray.payload.data,
                                   stray.payload.size / sizeof(hm_timed_point), err));
            HM_TRY(hm_sorter_next(collator->strays, &stray, err));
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
    hm_sorter_destroy(collator->strays);
    hm_sorter_destroy(collator->unlisted);
    hm_sorter_destroy(collator->links);
    hm_timeline_free(&collator->timeline);
    free(collator);
}
