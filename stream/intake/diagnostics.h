/* Warnings about what was skipped, and about input that is valid but looks wrong. */
#ifndef HM_INTAKE_DIAGNOSTICS_H
#define HM_INTAKE_DIAGNOSTICS_H

#include "core/geometry/point.h"
#include "stream/intake/state.h"

static inline void hm_diagnose_point(hm_input *input, hm_point p)
{
    if (p.x == 0 && p.y == 0) {
        input->at_origin++;
        return;
    }
    if (input->points++ == 0)
        input->low = input->high = p;
    input->low = (hm_point){hm_min(input->low.x, p.x), hm_min(input->low.y, p.y)};
    input->high = (hm_point){hm_max(input->high.x, p.x), hm_max(input->high.y, p.y)};
    /* Halves and quarters are what made-up planar numbers have. */
    if (!input->has_fractions)
        input->has_fractions = 4 * p.x != (double)(int64_t)(4 * p.x);
}

/* At the end of an input. Fails if most of it can't be in degrees. */
hm_status hm_diagnose_input(hm_intake *intake, hm_error *err);

/* Warns of a live feed's troubles as they arise, since it may never end, but of each at most once a
 * minute. `is_paused` says that it is no file that will end soon. */
void hm_diagnose_feed(hm_intake *intake, bool is_paused);

/* These count records whose time is ahead of the feed's clock. */
void hm_diagnose_set_aside(hm_intake *intake, hm_text key, double time, uint64_t count);
void hm_diagnose_early(hm_intake *intake, hm_text key, double time);

/* After the last track. */
void hm_diagnose_tracks(hm_intake *intake);

#endif
