#include "core/base/curves.h"

#include "core/base/scalar.h"

#include <inttypes.h>

hm_curves hm_curves_slice(const hm_curves *curves, size_t first, size_t count)
{
    hm_curves slice = *curves;
    slice.count = count;
    if (first == 0)
        return slice;
    slice.starts += first;
    if (slice.weights)
        slice.weights += first;
    if (slice.times)
        slice.times += first;
    if (slice.id_starts)
        slice.id_starts += first;
    return slice;
}

const char *hm_units_name(hm_units units)
{
    return units == HM_LONLAT ? "degrees" : "planar coordinates";
}

static hm_status check_point(hm_point p, hm_units units, hm_error *err)
{
    hm_point limit = hm_coordinate_limit(units);
    if (!isfinite(p.x) || !isfinite(p.y))
        return hm_fail(err, HM_ERR_DATA, "a coordinate is not finite (%g, %g)", p.x, p.y);
    if (units == HM_LONLAT && fabs(p.y) > limit.y)
        return hm_fail(err, HM_ERR_DATA,
                       "latitude %.10g is beyond 90 degrees; are x and y swapped, or planar?", p.y);
    if (units == HM_LONLAT && fabs(p.x) > limit.x)
        return hm_fail(err, HM_ERR_DATA, "longitude %.10g is beyond %g degrees; is it planar?", p.x,
                       limit.x);
    if (fabs(p.x) > limit.x || fabs(p.y) > limit.y)
        return hm_fail(err, HM_ERR_DATA, "a coordinate of (%g, %g) is beyond the limit of %g", p.x,
                       p.y, HM_MAX_COORDINATE);
    return HM_OK;
}

hm_status hm_curve_check(const hm_curve *curve, hm_units units, hm_error *err)
{
    if (curve->line.count == 0)
        return hm_fail(err, HM_ERR_DATA, "the curve has no vertices");
    if (curve->line.count > HM_MAX_VERTICES)
        return hm_fail(err, HM_ERR_DATA, "the curve has %zu vertices, the limit is %d",
                       curve->line.count, HM_MAX_VERTICES);
    if (!(curve->weight > 0))
        return hm_fail(err, HM_ERR_DATA, "the weight is %g, expected a number above 0",
                       curve->weight);
    if (!hm_weight_is_valid(curve->weight))
        return hm_fail(err, HM_ERR_DATA, "the weight is %g, the limits are %g and %g",
                       curve->weight, HM_MIN_WEIGHT, HM_MAX_WEIGHT);
    if (isinf(curve->time))
        return hm_fail(err, HM_ERR_DATA, "the time is not finite");
    if (curve->id.size > HM_MAX_ID_BYTES)
        return hm_fail(err, HM_ERR_DATA, "the id has %zu bytes, the limit is %d", curve->id.size,
                       HM_MAX_ID_BYTES);
    for (size_t i = 0; i < curve->line.count; i++)
        HM_TRY(check_point(curve->line.points[i], units, err));
    return HM_OK;
}

/* Without its sign, a double orders as its bits do, with NaN above all. So the top bit of this is
 * set if the value is beyond the limit. Loops that OR it compile to vector code. */
static inline uint64_t excess_bits(double value, double limit)
{
    return hm_bits_of(limit) - (hm_bits_of(value) & INT64_MAX);
}

static bool points_are_valid(const hm_point *points, size_t count, hm_units units)
{
    hm_point limit = hm_coordinate_limit(units);
    uint64_t excess = 0;
    for (size_t i = 0; i < count; i++)
        excess |= excess_bits(points[i].x, limit.x) | excess_bits(points[i].y, limit.y);
    return excess <= INT64_MAX;
}

static bool all_are_valid(const hm_curves *curves)
{
    bool valid = true;
    for (size_t i = 0; i < curves->count; i++)
        valid &= curves->starts[i + 1] - curves->starts[i] - 1 < HM_MAX_VERTICES;
    for (size_t i = 0; curves->id_starts && i < curves->count; i++)
        valid &= curves->id_starts[i + 1] - curves->id_starts[i] <= HM_MAX_ID_BYTES;
    for (size_t i = 0; curves->weights && i < curves->count; i++)
        valid &= hm_weight_is_valid(curves->weights[i]);
    for (size_t i = 0; curves->times && i < curves->count; i++)
        valid &= !isinf(curves->times[i]);
    return valid && points_are_valid(curves->vertices + curves->starts[0], hm_vertex_total(curves),
                                     curves->units);
}

hm_status hm_curves_check(const hm_curves *curves, uint64_t first_number, hm_error *err)
{
    if (curves->units != HM_PLANAR && curves->units != HM_LONLAT)
        return hm_fail(err, HM_ERR_ARGUMENT, "the curves have unknown units");
    if (curves->count == 0)
        return HM_OK;
    if (!curves->vertices || !curves->starts)
        return hm_fail(err, HM_ERR_ARGUMENT, "the curves lack their vertices or starts");
    if (all_are_valid(curves))
        return HM_OK;
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        hm_error cause;
        if (hm_curve_check(&curve, curves->units, &cause) != HM_OK)
            return hm_fail(err, HM_ERR_DATA, "curve %" PRIu64 ": %s", first_number + i,
                           cause.message);
    }
    return HM_OK;
}
