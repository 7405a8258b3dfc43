#include "live/wrong_clock.h"

#include "base/messages.h"

#include <string.h>
#include <time.h>

static const double HOUR = 3600, DAY = 24 * 3600, MONTH = 30 * 24 * 3600;

/* The curves that are later than `time`. */
typedef struct {
    double time;
    size_t count, id_size;
    bool have_one_id;
    char id[HM_MAX_ID_BYTES];
} later_curves;

double wall_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static hm_status note_later(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    later_curves *later = context;
    for (size_t i = 0; curves->times && i < curves->count; i++) {
        if (!(curves->times[i] > later->time))
            continue;
        size_t size = curves->id_starts ? curves->id_starts[i + 1] - curves->id_starts[i] : 0;
        const char *id = size > 0 ? curves->id_text + curves->id_starts[i] : "";
        if (later->count++ == 0)
            memcpy(later->id, id, later->id_size = size);
        later->have_one_id &=
            size > 0 && size == later->id_size && memcmp(later->id, id, size) == 0;
    }
    return HM_OK;
}

hm_status wrong_clock_mend(hm_clusterer *clusterer, double time, hm_error *err)
{
    double held = hm_clusterer_describe(clusterer)->time, tomorrow = wall_seconds() + DAY;
    if (!(held - time > HOUR))
        return HM_OK;
    later_curves later = {.time = time + HOUR, .have_one_id = true};
    TRY(hm_clusterer_export(clusterer, note_later, &later, err));
    if (later.count != 1 && !(later.count > 1 && later.have_one_id && held - time > MONTH) &&
        !(held > tomorrow && time <= tomorrow))
        return HM_OK;
    say_warning("the curves had been aged by a time %s ahead of the feed's; they age by the feed's "
                "again, but those that were forgotten stay so",
                hm_figure_counted((uint64_t)((held - time) / (held - time < 2 * DAY ? HOUR : DAY)),
                                  held - time < 2 * DAY ? "hour" : "day")
                    .text);
    return hm_clusterer_rewind(clusterer, time, err);
}
