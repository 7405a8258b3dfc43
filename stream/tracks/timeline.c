#include "stream/tracks/timeline.h"

#include "core/base/array.h"
#include "core/base/scalar.h"

#include <string.h>

/* An integer that sorts as the time does. An unknown time comes first. */
static uint64_t time_key(double time)
{
    const uint64_t sign = UINT64_C(1) << 63;
    if (isnan(time))
        return 0;
    uint64_t bits = hm_bits_of(time + 0.0); /* the sum makes -0 equal to 0 */
    return bits & sign ? ~bits : bits | sign;
}

static size_t most_samples(const hm_timeline *timeline)
{
    return timeline->memory / 2 / sizeof(hm_timed_point) + 1;
}

static hm_status move_to_sorter(hm_timeline *timeline, hm_error *err)
{
    if (!timeline->sorter)
        HM_TRY(hm_sorter_create(timeline->memory / 2, &timeline->sorter, err));
    for (size_t i = 0; i < timeline->count; i++) {
        const hm_timed_point *sample = &timeline->samples[i];
        size_t size =
            sample->position | sample->split ? sizeof *sample : offsetof(hm_timed_point, position);
        HM_TRY(hm_sorter_add(timeline->sorter, time_key(sample->time), sample, size, err));
    }
    timeline->count = 0;
    timeline->in_sorter = true;
    return HM_OK;
}

hm_status hm_timeline_add(hm_timeline *timeline, const hm_timed_point *samples, size_t count,
                          hm_error *err)
{
    if (count == 0)
        return HM_OK;
    HM_TRY(HM_RESERVE(timeline->samples, timeline->capacity, timeline->count + count, err));
    hm_timed_point *added =
        memcpy(timeline->samples + timeline->count, samples, count * sizeof *added);
    double last = timeline->started ? timeline->last_time : NAN;
    bool out_of_order = false;
    for (size_t i = 0; i < count; i++) {
        out_of_order |= added[i].time < last;
        last = added[i].time = isnan(added[i].time) ? last : added[i].time;
    }
    timeline->started = true;
    timeline->last_time = last;
    timeline->count += count;
    if (out_of_order || timeline->in_sorter || timeline->count > most_samples(timeline))
        return move_to_sorter(timeline, err);
    return HM_OK;
}

static hm_status refill_from_sorter(hm_timeline *timeline, hm_error *err)
{
    while (timeline->in_sorter && timeline->count < timeline->capacity) {
        hm_sorted record;
        HM_TRY(hm_sorter_next(timeline->sorter, &record, err));
        timeline->in_sorter = record.payload.data != NULL;
        if (!timeline->in_sorter)
            break;
        timeline->samples[timeline->count] = (hm_timed_point){0};
        memcpy(&timeline->samples[timeline->count++], record.payload.data, record.payload.size);
    }
    return HM_OK;
}

hm_status hm_timeline_next(hm_timeline *timeline, const hm_timed_point **samples, size_t *count,
                           hm_error *err)
{
    HM_TRY(refill_from_sorter(timeline, err));
    *samples = timeline->samples;
    *count = timeline->count;
    timeline->count = 0;
    timeline->started = false;
    return HM_OK;
}

void hm_timeline_free(hm_timeline *timeline)
{
    free(timeline->samples);
    hm_sorter_destroy(timeline->sorter);
    *timeline = (hm_timeline){.memory = timeline->memory};
}
