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

/* The same for a live input so far. */
void hm_diagnose_open_input(hm_intake *intake, bool with_skips);

#endif
