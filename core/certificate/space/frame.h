/* The units that the proof works in, chosen so that fixed margins cover its rounding. */
#ifndef HM_CERTIFICATE_SPACE_FRAME_H
#define HM_CERTIFICATE_SPACE_FRAME_H

#include "core/geometry/point.h"

/* In the frame the curves lie in [-1, 1]^2, so no two are farther apart than this. */
#define HM_FRAME_REACH 3.0

/* Exceeds all that rounding can move a distance by, in the frame. */
#define HM_FRAME_BLUR 0x1p-42

/* Exceeds the relative error of hm_hausdorff2 and hm_simplify. */
#define HM_GEOMETRY_ERROR 1e-11

/* Both scales are powers of two. The cost of the first centres is near 1 in the frame. */
typedef struct {
    const hm_curves *curves;
    hm_point origin;
    double scale;     /* from a length to the frame's */
    double cost_unit; /* from the frame's cost to the real one */
} hm_frame;

/* False if `cost` is zero, or out of the range in which anything can be proved. */
bool hm_frame_init(hm_frame *frame, const hm_curves *curves, double cost);

/* Never above the true weight: one that is huge is capped, and one that is negligible is 0. */
double hm_frame_weight(const hm_frame *frame, size_t curve);

/* The real multiplier that charges a curve what `multiplier` does in the frame. */
double hm_frame_real_multiplier(const hm_frame *frame, size_t curve, double multiplier);

/* The least distance to a curve from any centre whose vertices are within `reach` of those of a
 * centre at this squared distance. It allows for that one having been measured in real units. */
double hm_frame_least_distance(const hm_frame *frame, double distance2, double reach);

static inline hm_point hm_into_frame(const hm_frame *frame, hm_point p)
{
    return (hm_point){(p.x - frame->origin.x) * frame->scale,
                      (p.y - frame->origin.y) * frame->scale};
}

static inline hm_point hm_out_of_frame(const hm_frame *frame, hm_point p)
{
    return (hm_point){p.x / frame->scale + frame->origin.x, p.y / frame->scale + frame->origin.y};
}

#endif
