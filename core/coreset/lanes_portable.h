/* Sixteen floats side by side, in plain C. This file defines what each operation means; its
 * AVX2 and AVX-512 twins give the same bits. */
#ifndef HM_CORESET_LANES_PORTABLE_H
#define HM_CORESET_LANES_PORTABLE_H

#include "core/coreset/sketch.h"

#include <string.h>

typedef struct {
    float at[HM_LANES];
} lanes;

/* Returns the lanes in which lane i holds `value`. */
#define RETURN_LANES(value)                \
    do {                                   \
        lanes result;                      \
        for (int i = 0; i < HM_LANES; i++) \
            result.at[i] = (value);        \
        return result;                     \
    } while (0)

static inline lanes splat(float value)
{
    RETURN_LANES(value);
}

static inline lanes load(const float *from)
{
    RETURN_LANES(from[i]);
}

static inline void store(float *to, lanes a)
{
    memcpy(to, a.at, sizeof a.at);
}

static inline lanes plus(lanes a, lanes b)
{
    RETURN_LANES(a.at[i] + b.at[i]);
}

static inline lanes minus(lanes a, lanes b)
{
    RETURN_LANES(a.at[i] - b.at[i]);
}

static inline lanes times(lanes a, lanes b)
{
    RETURN_LANES(a.at[i] * b.at[i]);
}

static inline lanes over(lanes a, lanes b)
{
    RETURN_LANES(a.at[i] / b.at[i]);
}

static inline lanes lesser(lanes a, lanes b)
{
    RETURN_LANES(a.at[i] < b.at[i] ? a.at[i] : b.at[i]);
}

static inline lanes greater(lanes a, lanes b)
{
    RETURN_LANES(a.at[i] > b.at[i] ? a.at[i] : b.at[i]);
}

static inline lanes root(lanes a)
{
    RETURN_LANES(sqrtf(a.at[i]));
}

static inline lanes magnitude(lanes a)
{
    RETURN_LANES(fabsf(a.at[i]));
}

/* Rounds toward zero. The values must fit an int. */
static inline lanes whole_part(lanes a)
{
    RETURN_LANES((float)(int)a.at[i]);
}

static inline lanes if_at_most(lanes a, lanes b, lanes then, lanes otherwise)
{
    RETURN_LANES(a.at[i] <= b.at[i] ? then.at[i] : otherwise.at[i]);
}

/* Bit i says whether a <= b in lane i. */
static inline unsigned where_at_most(lanes a, lanes b)
{
    unsigned bits = 0;
    for (int i = 0; i < HM_LANES; i++)
        bits |= (unsigned)(a.at[i] <= b.at[i]) << i;
    return bits;
}

/* Looks up each index, rounded down, in `table`. */
static inline lanes pick(lanes table, lanes indices)
{
    RETURN_LANES(table.at[(int)indices.at[i] & (HM_LANES - 1)]);
}

/* Each lane takes its successor's value; the last keeps its own. */
static inline lanes following(lanes a)
{
    RETURN_LANES(a.at[i + 1 < HM_LANES ? i + 1 : i]);
}

/* Moves the values up by 1, 2, 4 or 8 lanes, and zeros in. */
static inline lanes shifted(lanes a, int by)
{
    RETURN_LANES(i < by ? 0 : a.at[i - by]);
}

static inline lanes reversed(lanes a)
{
    RETURN_LANES(a.at[HM_LANES - 1 - i]);
}

static inline lanes last_lane(lanes a)
{
    return splat(a.at[HM_LANES - 1]);
}

static inline float greatest(lanes a)
{
    float result = a.at[0];
    for (int i = 1; i < HM_LANES; i++)
        result = a.at[i] > result ? a.at[i] : result;
    return result;
}

/* Lane i gets the greatest of rows[i]. */
static inline lanes greatest_of_each(const lanes *rows)
{
    RETURN_LANES(greatest(rows[i]));
}

/* Lane i gets from[i * stride]. */
static inline lanes gather(const float *from, int stride)
{
    RETURN_LANES(from[(ptrdiff_t)i * stride]);
}

static inline float frame_offset(const hm_sketch_frame *frame, double value, double origin)
{
    double offset = (value - origin) * frame->scale;
    return (float)(frame->units == HM_LONLAT ? offset - nearbyint(offset) : offset);
}

/* The scaled offsets of 1 to 16 points from the frame's origin, with the last point repeated.
 * Offsets in degrees come out as turns, between -1/2 and 1/2. */
static inline void load_offsets(const hm_sketch_frame *frame, const hm_point *points, size_t count,
                                lanes *x, lanes *y)
{
    for (size_t i = 0; i < HM_LANES; i++) {
        hm_point p = points[i < count ? i : count - 1];
        x->at[i] = frame_offset(frame, p.x, frame->origin.x);
        y->at[i] = frame_offset(frame, p.y, frame->origin.y);
    }
}

#endif
