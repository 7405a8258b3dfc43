#include "stream/tracks/live/track_table.h"

#include "core/base/array.h"

#include <string.h>

enum { FIRST_SLOT_COUNT = 64, ALLOCATOR_OVERHEAD = 8, ALLOCATOR_GRAIN = 16, LEAST_GROWTH = 16 };

void hm_open_track_unpack(const hm_open_track *track, hm_timed_point *samples)
{
    hm_delta_base latest = HM_DELTA_START;
    hm_tags tags = {0};
    const unsigned char *at = track->bytes + track->extras_size + track->key_size;
    for (size_t i = 0; i < track->count; i++) {
        samples[i].position = samples[i].split = 0;
        at += hm_delta_decode(&latest, at, &samples[i]);
        if (track->extras_size)
            at += hm_delta_decode_tags(&tags, at, &samples[i]);
    }
}

static bool has_key(const hm_open_track *track, hm_text key)
{
    return track && track->key_size == key.size &&
           memcmp(hm_open_track_key(track).data, key.data, key.size) == 0;
}

/* What points to the track with this key, or the NULL that ends its slot. */
static hm_open_track **link_to(const hm_track_table *table, hm_text key)
{
    hm_open_track **link = &table->slots[hm_key_hash(key, table->seed) & (table->slot_count - 1)];
    while (*link && !has_key(*link, key))
        link = &(*link)->next_in_slot;
    return link;
}

hm_open_track *hm_track_table_find(const hm_track_table *table, hm_text key)
{
    /* Senders mostly report in bursts or in turn. Either way no search of the slots is needed,
     * which would miss the cache. */
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        hm_open_track *oldest = table->oldest[clock];
        if (has_key(oldest, key)) {
            if (oldest->newer)
                __builtin_prefetch(oldest->newer->newer);
            return oldest;
        }
        if (has_key(table->newest[clock], key))
            return table->newest[clock];
    }
    return table->count > 0 ? *link_to(table, key) : NULL;
}

static hm_status add_slots(hm_track_table *table, hm_error *err)
{
    size_t slot_count = hm_max_size(2 * table->slot_count, FIRST_SLOT_COUNT);
    hm_open_track **slots = HM_NEW(hm_open_track *, slot_count);
    if (!slots)
        return hm_out_of_memory(err);
    free((void *)table->slots);
    table->slots = slots;
    table->slot_count = slot_count;
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        for (hm_open_track *track = table->oldest[clock]; track; track = track->newer) {
            track->next_in_slot = NULL;
            *link_to(table, hm_open_track_key(track)) = track;
        }
    }
    return HM_OK;
}

static void list_as_newest(hm_track_table *table, hm_open_track *track)
{
    track->older = table->newest[track->clock];
    track->newer = NULL;
    *(track->older ? &track->older->newer : &table->oldest[track->clock]) = track;
    table->newest[track->clock] = track;
}

static void unlist(hm_track_table *table, const hm_open_track *track)
{
    *(track->older ? &track->older->newer : &table->oldest[track->clock]) = track->newer;
    *(track->newer ? &track->newer->older : &table->newest[track->clock]) = track->older;
}

static size_t footprint(size_t capacity)
{
    return sizeof(hm_open_track) + capacity + ALLOCATOR_OVERHEAD;
}

static uint32_t capacity_for(size_t size)
{
    size_t grains = (footprint(size + size / 8 + LEAST_GROWTH) - 1) / ALLOCATOR_GRAIN + 1;
    return (uint32_t)(grains * ALLOCATOR_GRAIN - footprint(0));
}

hm_status hm_track_table_open(hm_track_table *table, hm_text key, hm_track_clock clock,
                              bool with_extras, hm_open_track **out, hm_error *err)
{
    if (table->count == table->slot_count)
        HM_TRY(add_slots(table, err));
    size_t extras_size = with_extras ? sizeof(hm_track_extras) : 0;
    uint32_t capacity = capacity_for(key.size) + (uint32_t)extras_size;
    hm_open_track *track = *out = malloc(sizeof *track + capacity);
    if (!track)
        return hm_out_of_memory(err);
    *track = (hm_open_track){.earliest = INFINITY,
                             .latest = HM_DELTA_START,
                             .size = (uint32_t)(extras_size + key.size),
                             .capacity = capacity,
                             .key_size = (uint16_t)key.size,
                             .clock = (uint8_t)clock,
                             .extras_size = (uint8_t)extras_size};
    memset(track->bytes, 0, extras_size);
    memcpy(track->bytes + extras_size, key.data, key.size);
    *link_to(table, key) = track;
    list_as_newest(table, track);
    table->count++;
    table->on_clock[clock]++;
    table->bytes += footprint(capacity - extras_size);
    return HM_OK;
}

static hm_status make_room(hm_track_table *table, hm_open_track **track, size_t size, hm_error *err)
{
    hm_open_track **link = link_to(table, hm_open_track_key(*track));
    uint32_t capacity = capacity_for(size - (*track)->extras_size) + (*track)->extras_size;
    hm_open_track *moved = realloc(*track, sizeof *moved + capacity);
    if (!moved)
        return hm_out_of_memory(err);
    table->bytes += capacity - moved->capacity;
    moved->capacity = capacity;
    *link = *track = moved;
    return HM_OK;
}

hm_status hm_track_table_append(hm_track_table *table, hm_open_track **track,
                                const hm_timed_point *sample, hm_error *err)
{
    unsigned char packed[HM_MAX_ENCODED_POINT + HM_MAX_ENCODED_TAGS];
    size_t size = hm_delta_encode(&(*track)->latest, sample, packed);
    if ((*track)->extras_size)
        size += hm_delta_encode_tags(&hm_open_track_extras(*track)->tags, sample, packed + size);
    if ((*track)->size + size > (*track)->capacity)
        HM_TRY(make_room(table, track, (*track)->size + size, err));
    hm_open_track *open = *track;
    memcpy(open->bytes + open->size, packed, size);
    open->size += (uint32_t)size;
    open->count++;
    open->earliest = sample->time < open->earliest ? sample->time : open->earliest;
    unlist(table, open);
    list_as_newest(table, open);
    return HM_OK;
}

void hm_track_table_remove(hm_track_table *table, hm_open_track *track)
{
    *link_to(table, hm_open_track_key(track)) = track->next_in_slot;
    unlist(table, track);
    table->count--;
    table->on_clock[track->clock]--;
    table->bytes -= footprint(track->capacity - track->extras_size);
}

void hm_track_table_free(hm_track_table *table)
{
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        for (hm_open_track *track = table->oldest[clock], *next; track; track = next) {
            next = track->newer;
            free(track);
        }
    }
    free((void *)table->slots);
    *table = (hm_track_table){.seed = table->seed};
}
