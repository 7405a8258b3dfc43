#include "core/certificate/space/scaling.h"

#include <float.h>

#define LEAST_WEIGHT 0x1p-50 /* such a curve adds under 1e-14 to the cost */
#define MOST_WEIGHT 0x1p66   /* beyond it, the rounding margin alone would outweigh the cost */

/* Between these, no product of the scales overflows or loses bits to underflow. */
#define LEAST_EXTENT 0x1p-400
#define LEAST_COST 0x1p-900
#define MOST_COST 0x1p900

static double power_of_two_above(double value)
{
    int exponent;
    frexp(value, &exponent);
    return ldexp(1, exponent);
}

static double unclamped_weight(const hm_scaling *scaling, size_t curve)
{
    int exponent = -2 * ilogb(scaling->scale) - ilogb(scaling->cost_unit);
    return ldexp(hm_weight_at(scaling->curves, curve), exponent);
}

/* The trim is a share of the true weights, however they are clamped. */
static bool set_outlier_weight(hm_scaling *scaling)
{
    double total = 0, clamped = 0;
    for (size_t i = 0; i < scaling->curves->count; i++) {
        total += unclamped_weight(scaling, i);
        clamped += hm_scaled_weight(scaling, i);
    }
    scaling->outlier_weight = scaling->trim * total;
    return scaling->outlier_weight < clamped;
}

bool hm_scaling_init(hm_scaling *scaling, const hm_problem *problem, double cost)
{
    const hm_curves *curves = &problem->curves;
    hm_box box = hm_line_box((hm_line){hm_line_at(curves, 0).points, hm_vertex_total(curves)});
    hm_point origin = hm_lerp(box.low, box.high, 0.5);
    hm_point above = hm_minus(box.high, origin), below = hm_minus(origin, box.low);
    double extent = hm_max(hm_max(above.x, above.y), hm_max(below.x, below.y));
    if (!(extent > LEAST_EXTENT && cost > LEAST_COST && cost < MOST_COST))
        return false;
    *scaling = (hm_scaling){curves,
                            origin,
                            1 / power_of_two_above(extent),
                            power_of_two_above(cost),
                            problem->directed,
                            problem->trim,
                            0};
    if (problem->trim > 0 && !set_outlier_weight(scaling))
        return false;
    for (size_t i = 0; i < curves->count; i++)
        if (hm_scaled_weight(scaling, i) < MOST_WEIGHT)
            return true;
    return false;
}

double hm_scaled_weight(const hm_scaling *scaling, size_t curve)
{
    double weight = unclamped_weight(scaling, curve);
    return weight < LEAST_WEIGHT ? 0 : hm_min(weight, MOST_WEIGHT);
}

double hm_unscaled_multiplier(const hm_scaling *scaling, size_t curve, double multiplier)
{
    double weight = hm_scaled_weight(scaling, curve);
    if (weight == 0)
        return 0;
    double real =
        multiplier * (weight / unclamped_weight(scaling, curve)) / scaling->scale / scaling->scale;
    return real < DBL_MIN ? 0 : real;
}

double hm_scaled_least_distance(const hm_scaling *scaling, double distance2, double reach)
{
    double grain =
        DBL_EPSILON * (fabs(scaling->origin.x) + fabs(scaling->origin.y)) * scaling->scale;
    return hm_max((sqrt(distance2) * (1 - HM_GEOMETRY_ERROR)) - reach - grain - HM_ROUNDING_MARGIN,
                  0);
}
