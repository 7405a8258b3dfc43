/* Preparing a curve, and lower bounds from its key. Each part of a key moves no more than the curve
 * does, so the distance between two curves is at least the difference in any part. */
#ifndef HM_GEOMETRY_KERNELS_KEY_KERNEL_H
#define HM_GEOMETRY_KERNELS_KEY_KERNEL_H

#include "core/base/vector/doubles.h"
#include "core/geometry/kernels/kernels.h"

static void prepare(hm_line line, double *rows, hm_prepared *out)
{
    enum { AXES = 4 };
    size_t stride = hm_row_values(line) / HM_SEGMENT_ROWS;
    lanes low[AXES], high[AXES];
    for (size_t axis = 0; axis < AXES; axis++) {
        low[axis] = splat(INFINITY);
        high[axis] = splat(-INFINITY);
    }
    for (size_t i = 0; i < line.count; i += LANES) {
        lanes x, y, next_x, next_y;
        load_vertices(line, i, &x, &y);
        const lanes along[AXES] = {x, y, x + y, x - y};
        for (size_t axis = 0; axis < AXES; axis++) {
            low[axis] = lesser(low[axis], along[axis]);
            high[axis] = greater(high[axis], along[axis]);
        }
        if (stride == 0)
            continue;
        load_vertices(line, i + 1, &next_x, &next_y);
        lanes dx = next_x - x, dy = next_y - y;
        const lanes values[] = {x, y, dx, dy, 1 / greater(dx * dx + dy * dy, splat(DBL_MIN))};
        for (size_t row = 0; row < HM_SEGMENT_ROWS; row++)
            store(rows + row * stride + i, values[row]);
    }
    hm_point start = line.points[0], end = line.points[line.count - 1];
    *out = (hm_prepared){line,
                         stride ? rows : NULL,
                         {smallest(low[0]), smallest(low[1]), greatest(high[0]), greatest(high[1]),
                          M_SQRT1_2 * smallest(low[2]), M_SQRT1_2 * smallest(low[3]),
                          M_SQRT1_2 * greatest(high[2]), M_SQRT1_2 * greatest(high[3]), start.x,
                          start.y, end.x, end.y}};
}

/* hm_ends2, from one key to a key in each lane. */
static inline lanes ends2(const double *key, const double *keys, size_t stride)
{
    lanes farther2 = splat(0);
    for (size_t end = HM_START_X; end <= HM_END_X; end += 2) {
        lanes x = key[end] - load(keys + end * stride);
        lanes y = key[end + 1] - load(keys + (end + 1) * stride);
        farther2 = greater(farther2, x * x + y * y);
    }
    return farther2;
}

static size_t bound(const hm_prepared *curve, const double *keys, size_t count, bool directed,
                    double *bounds2)
{
    double key[HM_KEY_SIZE], size = 0;
    memcpy(key, curve->key, sizeof key);
    for (size_t part = 0; part < HM_START_X; part++)
        size += fabs(key[part]);
    /* These allow for rounding in the keys and in the exact distance. */
    const double slack = 16 * DBL_EPSILON * size, shrink = 1 - 1e-11;
    size_t stride = hm_padded(count);
    lanes least2 = splat(INFINITY), likeliest = splat(0), index = lane_indices();
    for (size_t c = 0; c < count; c += LANES, index += (double)LANES) {
        lanes gap = splat(0);
        for (size_t part = 0; part < HM_START_X; part++)
            gap = greater(gap, magnitude(key[part] - load(keys + part * stride + c)));
        gap = greater(gap * shrink - slack, splat(0));
        lanes bound2 = gap * gap;
        if (directed)
            bound2 = greater(bound2, ends2(key, keys + c, stride));
        store(bounds2 + c, bound2);
        likeliest = choose(below(bound2, least2), index, likeliest);
        least2 = lesser(bound2, least2);
    }
    return first_index_of(smallest(least2), least2, likeliest);
}

#endif
