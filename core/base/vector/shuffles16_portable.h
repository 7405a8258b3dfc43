/* Operations across sixteen lanes, in plain C. This file defines what each means; its AVX2 and
 * AVX-512 twins give the same bits. */
#ifndef HM_BASE_VECTOR_SHUFFLES16_PORTABLE_H
#define HM_BASE_VECTOR_SHUFFLES16_PORTABLE_H

#include "core/base/vector/floats16.h"

#define LANE(a, i) (((float *)(a).part)[i])

/* Returns the lanes16 in which lane i holds `value`. */
#define RETURN_LANES(value)      \
    float result[16];            \
    for (int i = 0; i < 16; i++) \
        result[i] = (value);     \
    return load16(result)

/* Looks up each index, rounded down, in `table`. */
static inline lanes16 pick16(lanes16 table, lanes16 indices)
{
    RETURN_LANES(LANE(table, (int)LANE(indices, i) & 15));
}

/* Each lane takes its successor's value; the last keeps its own. */
static inline lanes16 following16(lanes16 a)
{
    RETURN_LANES(LANE(a, i + 1 < 16 ? i + 1 : i));
}

/* Moves the values up by 1, 2, 4 or 8 lanes, and zeros in. */
static inline lanes16 shifted16(lanes16 a, int by)
{
    RETURN_LANES(i < by ? 0 : LANE(a, i - by));
}

static inline lanes16 reversed16(lanes16 a)
{
    RETURN_LANES(LANE(a, 15 - i));
}

static inline lanes16 last_lane16(lanes16 a)
{
    return splat16(LANE(a, 15));
}

static inline float greatest16(lanes16 a)
{
    float result = LANE(a, 0);
    for (int i = 1; i < 16; i++)
        result = LANE(a, i) > result ? LANE(a, i) : result;
    return result;
}

/* Lane i gets the greatest of rows[i]. */
static inline lanes16 greatest_of_each16(const lanes16 *rows)
{
    RETURN_LANES(greatest16(rows[i]));
}

/* Lane i gets from[i * stride]. */
static inline lanes16 gather16(const float *from, int stride)
{
    RETURN_LANES(from[(ptrdiff_t)i * stride]);
}

static inline float map_offset(hm_offset_map map, double value, double origin)
{
    double offset = (value - origin) * map.scale;
    return (float)(map.wraps ? offset - nearbyint(offset) : offset);
}

/* The offsets of 1 to 16 points, with the last point repeated. */
static inline void load_offsets16(hm_offset_map map, const hm_point *points, size_t count,
                                  lanes16 *x, lanes16 *y)
{
    for (size_t i = 0; i < 16; i++) {
        hm_point p = points[i < count ? i : count - 1];
        LANE(*x, i) = map_offset(map, p.x, map.origin.x);
        LANE(*y, i) = map_offset(map, p.y, map.origin.y);
    }
}

#endif
