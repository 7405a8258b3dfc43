/* The units that the proof works in, chosen so that fixed margins cover its rounding. */
#ifndef HM_CERTIFICATE_SPACE_SCALING_H
#define HM_CERTIFICATE_SPACE_SCALING_H

#include "core/geometry/point.h"
#include "core/search/search.h"

/* Once scaled, the curves lie in [-1, 1]^2, so no two are farther apart than this. */
#define HM_SCALED_DIAMETER 3.0

/* Exceeds all that rounding can move a distance by, in scaled units. */
#define HM_ROUNDING_MARGIN 0x1p-42

/* Exceeds the relative error of hm_hausdorff2 and hm_simplify. */
#define HM_GEOMETRY_ERROR 1e-11

/* Both scales are powers of two. The cost of the first centres is near 1 in scaled units. */
typedef struct {
    const hm_curves *curves;
    hm_point origin;
    double scale;     /* from a length to a scaled one */
    double cost_unit; /* from a scaled cost to the real one */
    bool directed;
    double trim, outlier_weight; /* the share that is left out, and its scaled weight */
} hm_scaling;

/* False if `cost` is zero, or out of the range in which anything can be proved. */
bool hm_scaling_init(hm_scaling *scaling, const hm_problem *problem, double cost);

/* Never above the true weight: one that is huge is capped, and one that is negligible is 0. */
double hm_scaled_weight(const hm_scaling *scaling, size_t curve);

/* The real multiplier whose product with the weight is that of `multiplier` in scaled units. */
double hm_unscaled_multiplier(const hm_scaling *scaling, size_t curve, double multiplier);

/* The least distance to a curve from any centre whose vertices are within `reach` of those of a
 * centre at this squared distance. It allows for that one having been measured in real units. */
double hm_scaled_least_distance(const hm_scaling *scaling, double distance2, double reach);

/* The scaled squared distance beyond which a solution leaves curves out. */
static inline double hm_scaled_cut2(const hm_scaling *scaling, const hm_solution *solution)
{
    return scaling->trim > 0 ? solution->cut2 * scaling->scale * scaling->scale : INFINITY;
}

static inline hm_point hm_to_scaled(const hm_scaling *scaling, hm_point p)
{
    return (hm_point){(p.x - scaling->origin.x) * scaling->scale,
                      (p.y - scaling->origin.y) * scaling->scale};
}

static inline hm_point hm_from_scaled(const hm_scaling *scaling, hm_point p)
{
    return (hm_point){p.x / scaling->scale + scaling->origin.x,
                      p.y / scaling->scale + scaling->origin.y};
}

#endif
