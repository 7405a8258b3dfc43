/* The distance from one segment to many, one a lane, with the bits of hm_metric2. The farthest
 * point of a segment from another is one of its ends. */
#ifndef HM_GEOMETRY_KERNELS_SEGMENT_KERNEL_H
#define HM_GEOMETRY_KERNELS_SEGMENT_KERNEL_H

#include "core/geometry/kernels/key_kernel.h"

/* Each of these is a key, with a segment in each lane. */
static inline lanes farther_end2(const lanes *from, const lanes *to)
{
    lanes dx = to[HM_END_X] - to[HM_START_X], dy = to[HM_END_Y] - to[HM_START_Y];
    lanes length2 = greater(dx * dx + dy * dy, splat(DBL_MIN)), farther2 = splat(0);
    for (size_t end = HM_START_X; end <= HM_END_X; end += 2) {
        lanes x = from[end] - to[HM_START_X], y = from[end + 1] - to[HM_START_Y];
        lanes t = lesser(greater((x * dx + y * dy) / length2, splat(0)), splat(1));
        x -= t * dx;
        y -= t * dy;
        farther2 = greater(farther2, x * x + y * y);
    }
    return farther2;
}

static void measure_segments(const hm_prepared *segment, const double *keys, size_t stride,
                             size_t count, bool directed, double *distances2)
{
    for (size_t c = 0; c < count; c += LANES) {
        lanes a[HM_KEY_SIZE], b[HM_KEY_SIZE];
        for (size_t part = 0; part < HM_KEY_SIZE; part++) {
            a[part] = splat(segment->key[part]);
            b[part] = load(keys + part * stride + c);
        }
        lanes width = greater(a[HM_HIGH_X], b[HM_HIGH_X]) - lesser(a[HM_LOW_X], b[HM_LOW_X]);
        lanes height = greater(a[HM_HIGH_Y], b[HM_HIGH_Y]) - lesser(a[HM_LOW_Y], b[HM_LOW_Y]);
        lanes noise = HM_DISTANCE_NOISE * (width + height);
        lanes found2 = greater(farther_end2(a, b), farther_end2(b, a));
        found2 = choose(below(noise * noise, found2), found2, splat(0));
        if (directed)
            found2 = greater(found2, ends2(segment->key, keys + c, stride));
        store(distances2 + c, found2);
    }
}

#endif
