/* How far a chord strays from its curve, at least. */
#ifndef HM_CERTIFICATE_KERNELS_CHORD_KERNEL_H
#define HM_CERTIFICATE_KERNELS_CHORD_KERNEL_H

#include "core/certificate/kernels/planes.h"

static double measure_chord(hm_point a, hm_point b, const hm_edge *curve, size_t count)
{
    /* Unevenly spaced, so that they do not all fall in step with a regular curve. */
    static const double places[HM_BLOCK_SLOTS] = {0.09, 0.21, 0.29, 0.41, 0.5, 0.63, 0.75, 0.87};
    lanes most = splat(0);
    for (size_t part = 0; part < PARTS; part++) {
        lanes place = load(places + (part * LANES)), least = splat(INFINITY);
        vectors point = {a.x + (place * (b.x - a.x)), a.y + (place * (b.y - a.y))};
        for (size_t e = 0; e < count; e++)
            least = lesser(foot_on(spread_edge(&curve[e]), point).distance2, least);
        most = greater(least, most);
    }
    return greatest(most);
}

#endif
