#include "stream/tracks/roster.h"

#include "core/base/array.h"
#include "stream/tracks/trail.h"

#include <string.h>

enum { FIRST_SLOT_COUNT = 64, ALLOCATOR_OVERHEAD = 8, ALLOCATOR_GRAIN = 16, LEAST_GROWTH = 16 };

void hm_open_track_unpack(const hm_open_track *track, hm_timed_point *samples)
{
    hm_timed_point latest = HM_TRAIL_START;
    const unsigned char *at = track->bytes + track->key_size;
    for (size_t i = 0; i < track->count; i++)
        at += hm_trail_unpack(&latest, at, &samples[i]);
}

static bool has_key(const hm_open_track *track, hm_text key)
{
    return track && track->key_size == key.size && memcmp(track->bytes, key.data, key.size) == 0;
}

/* What points to the track with this key, or the NULL that ends its slot. */
static hm_open_track **link_to(const hm_roster *roster, hm_text key)
{
    hm_open_track **link =
        &roster->slots[hm_key_hash(key, roster->seed) & (roster->slot_count - 1)];
    while (*link && !has_key(*link, key))
        link = &(*link)->same_slot;
    return link;
}

hm_open_track *hm_roster_find(const hm_roster *roster, hm_text key)
{
    /* Senders mostly report in bursts or in turn. Either way no search of the slots is needed,
     * which would miss the cache. */
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        hm_open_track *oldest = roster->oldest[clock];
        if (has_key(oldest, key)) {
            if (oldest->newer)
                __builtin_prefetch(oldest->newer->newer);
            return oldest;
        }
        if (has_key(roster->newest[clock], key))
            return roster->newest[clock];
    }
    return roster->count > 0 ? *link_to(roster, key) : NULL;
}

static hm_status add_slots(hm_roster *roster, hm_error *err)
{
    size_t slot_count = hm_max_size(2 * roster->slot_count, FIRST_SLOT_COUNT);
    hm_open_track **slots = HM_NEW(hm_open_track *, slot_count);
    if (!slots)
        return hm_out_of_memory(err);
    free((void *)roster->slots);
    roster->slots = slots;
    roster->slot_count = slot_count;
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        for (hm_open_track *track = roster->oldest[clock]; track; track = track->newer) {
            track->same_slot = NULL;
            *link_to(roster, hm_open_track_key(track)) = track;
        }
    }
    return HM_OK;
}

static void list_as_newest(hm_roster *roster, hm_open_track *track)
{
    track->older = roster->newest[track->clock];
    track->newer = NULL;
    *(track->older ? &track->older->newer : &roster->oldest[track->clock]) = track;
    roster->newest[track->clock] = track;
}

static void unlist(hm_roster *roster, const hm_open_track *track)
{
    *(track->older ? &track->older->newer : &roster->oldest[track->clock]) = track->newer;
    *(track->newer ? &track->newer->older : &roster->newest[track->clock]) = track->older;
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

hm_status hm_roster_open(hm_roster *roster, hm_text key, hm_track_clock clock, hm_open_track **out,
                         hm_error *err)
{
    if (roster->count == roster->slot_count)
        HM_TRY(add_slots(roster, err));
    uint32_t capacity = capacity_for(key.size);
    hm_open_track *track = *out = malloc(sizeof *track + capacity);
    if (!track)
        return hm_out_of_memory(err);
    *track = (hm_open_track){.earliest = INFINITY,
                             .latest = HM_TRAIL_START,
                             .size = (uint32_t)key.size,
                             .capacity = capacity,
                             .key_size = (uint16_t)key.size,
                             .clock = (uint8_t)clock};
    memcpy(track->bytes, key.data, key.size);
    *link_to(roster, key) = track;
    list_as_newest(roster, track);
    roster->count++;
    roster->on_clock[clock]++;
    roster->bytes += footprint(capacity);
    return HM_OK;
}

static hm_status make_room(hm_roster *roster, hm_open_track **track, size_t size, hm_error *err)
{
    hm_open_track **link = link_to(roster, hm_open_track_key(*track));
    uint32_t capacity = capacity_for(size);
    hm_open_track *moved = realloc(*track, sizeof *moved + capacity);
    if (!moved)
        return hm_out_of_memory(err);
    roster->bytes += capacity - moved->capacity;
    moved->capacity = capacity;
    *link = *track = moved;
    return HM_OK;
}

hm_status hm_roster_append(hm_roster *roster, hm_open_track **track, const hm_timed_point *sample,
                           hm_error *err)
{
    unsigned char packed[HM_MAX_PACKED_SAMPLE];
    size_t size = hm_trail_pack(&(*track)->latest, sample, packed);
    if ((*track)->size + size > (*track)->capacity)
        HM_TRY(make_room(roster, track, (*track)->size + size, err));
    hm_open_track *open = *track;
    memcpy(open->bytes + open->size, packed, size);
    open->size += (uint32_t)size;
    open->count++;
    open->earliest = sample->time < open->earliest ? sample->time : open->earliest;
    unlist(roster, open);
    list_as_newest(roster, open);
    return HM_OK;
}

void hm_roster_remove(hm_roster *roster, hm_open_track *track)
{
    *link_to(roster, hm_open_track_key(track)) = track->same_slot;
    unlist(roster, track);
    roster->count--;
    roster->on_clock[track->clock]--;
    roster->bytes -= footprint(track->capacity);
}

void hm_roster_free(hm_roster *roster)
{
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        for (hm_open_track *track = roster->oldest[clock], *next; track; track = next) {
            next = track->newer;
            free(track);
        }
    }
    free((void *)roster->slots);
    *roster = (hm_roster){.seed = roster->seed};
}
