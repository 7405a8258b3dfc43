/* Loading vertices into the sketches' plane, written once for every CPU path. */
#ifndef HM_CORESET_PROJECTION_KERNEL_H
#define HM_CORESET_PROJECTION_KERNEL_H

#include "core/base/array.h"
#include "core/base/vector/shuffles16.h"
#include "core/coreset/sketch/sketch.h"

/* Vectors stay in registers only if every step is inlined. Forcing that on the plain twin, or under
 * a sanitizer, would make it take minutes to compile. */
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#endif
#if defined(__AVX2__) && !defined(SANITIZED)
#define KERNEL static inline __attribute__((always_inline))
#else
#define KERNEL static inline
#endif

/* In turns of longitude and latitude: 200 km, where the series is within a metre. */
static const float NEAR_OFFSET = 0.005F;
enum { ALL_LANES = (1 << HM_LANES) - 1 };

typedef struct {
    lanes16 x, y;
} points;

KERNEL lanes16 norm2(lanes16 x, lanes16 y)
{
    return plus16(times16(x, x), times16(y, y));
}

KERNEL lanes16 separation2(points a, points b)
{
    return norm2(minus16(a.x, b.x), minus16(a.y, b.y));
}

/* Taylor's series to the eleventh or twelfth power: the sine over the angle when `first` is 2,
 * and the cosine when it is 1. As good as a float up to a quarter turn. */
KERNEL lanes16 circular_series(lanes16 angle, int first)
{
    lanes16 square = times16(angle, angle), sum = splat16(1);
#pragma GCC unroll 6
    for (int n = 12 - first; n >= first; n -= 2)
        sum = minus16(splat16(1),
                      times16(times16(square, splat16(1.0F / (float)(n * (n + 1)))), sum));
    return sum;
}

/* The azimuthal equidistant projection of a sphere, from offsets in turns. Half angles keep small
 * offsets precise. */
KERNEL points project_far(const hm_sketch_plane *plane, points turns)
{
    const float least_cosine2 = 1e-7F; /* keeps the antipode finite */
    lanes16 one = splat16(1), two = splat16(2);
    lanes16 sine0 = splat16(plane->origin_sine), cosine0 = splat16(plane->origin_cosine);
    lanes16 half_x = times16(turns.x, splat16((float)M_PI)),
            half_y = times16(turns.y, splat16((float)M_PI));
    lanes16 sine_x = times16(half_x, circular_series(half_x, 2));
    lanes16 sine_y = times16(half_y, circular_series(half_y, 2));
    lanes16 rise = times16(times16(two, sine_y), circular_series(half_y, 1));
    lanes16 haversine_y = times16(sine_y, sine_y);
    lanes16 parallel =
        minus16(times16(cosine0, minus16(one, times16(two, haversine_y))), times16(sine0, rise));
    lanes16 haversine_x = times16(parallel, times16(sine_x, sine_x));
    lanes16 east = times16(times16(two, parallel), times16(sine_x, circular_series(half_x, 1)));
    lanes16 north = plus16(rise, times16(times16(two, sine0), haversine_x));
    /* With c the cosine of half the arc from the origin, arc / sin(arc) is near 3 / (c (2 + c)). */
    lanes16 haversine = plus16(haversine_y, times16(cosine0, haversine_x));
    lanes16 c = root16(greater16(minus16(one, haversine), splat16(least_cosine2)));
    lanes16 stretch = over16(splat16(3), times16(c, plus16(two, c)));
    return (points){times16(east, stretch), times16(north, stretch)};
}

/* Its Taylor series to the third order, at a fifth of the cost: see hm_sketch_plane. */
KERNEL points project_near(const hm_sketch_plane *plane, points turns)
{
    const float *e = plane->east, *n = plane->north;
    lanes16 y = turns.y, x2 = times16(turns.x, turns.x);
    lanes16 by_y = times16(y, plus16(splat16(e[1]), times16(splat16(e[2]), y)));
    lanes16 east = plus16(plus16(splat16(e[0]), times16(splat16(e[3]), x2)), by_y);
    lanes16 bend = times16(x2, plus16(splat16(n[1]), times16(splat16(n[2]), y)));
    return (points){times16(turns.x, east), plus16(times16(splat16(n[0]), y), bend)};
}

KERNEL lanes16 larger_offset(points p)
{
    return greater16(magnitude16(p.x), magnitude16(p.y));
}

KERNEL lanes16 within_limit(lanes16 a)
{
    return lesser16(greater16(a, splat16(-HM_SKETCH_LIMIT)), splat16(HM_SKETCH_LIMIT));
}

KERNEL points load_offsets(hm_offset_map map, const hm_point *vertices, size_t count)
{
    points p;
    if (count >= HM_LANES) /* a constant count compiles to plain loads */
        load_offsets16(map, vertices, HM_LANES, &p.x, &p.y);
    else
        load_offsets16(map, vertices, count, &p.x, &p.y);
    return p;
}

/* Each vertex takes its own formula, so that its neighbours decide nothing. */
__attribute__((noinline)) static points load_far_points(const hm_sketch_plane *plane,
                                                        const hm_point *vertices, size_t count)
{
    points turns =
        load_offsets((hm_offset_map){plane->origin, plane->scale, true}, vertices, count);
    points near = project_near(plane, turns), far = project_far(plane, turns);
    lanes16 offset = larger_offset(turns), limit = splat16(NEAR_OFFSET);
    return (points){if_at_most16(offset, limit, near.x, far.x),
                    if_at_most16(offset, limit, near.y, far.y)};
}

/* The first 16 of `count` vertices, with the last repeated if there are fewer. */
KERNEL points load_points(const hm_sketch_plane *plane, const hm_point *vertices, size_t count)
{
    points p = load_offsets((hm_offset_map){plane->origin, plane->scale, false}, vertices, count);
    if (plane->units == HM_PLANAR)
        return (points){within_limit(p.x), within_limit(p.y)};
    if (where_at_most16(larger_offset(p), splat16(NEAR_OFFSET)) == ALL_LANES)
        return project_near(plane, p);
    return load_far_points(plane, vertices, count);
}

static void project_line(const hm_sketch_plane *plane, hm_line line, hm_point *out)
{
    for (size_t first = 0; first < line.count; first += HM_LANES) {
        float x[HM_LANES], y[HM_LANES];
        points p = load_points(plane, line.points + first, line.count - first);
        store16(x, p.x);
        store16(y, p.y);
        for (size_t i = 0; i < hm_min_size(line.count - first, HM_LANES); i++)
            out[first + i] = (hm_point){x[i], y[i]};
    }
}

#endif
