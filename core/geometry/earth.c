#include "core/geometry/earth.h"

#include "core/geometry/geodesic.h"
#include "core/geometry/projection.h"

typedef struct {
    double x, y, z;
} vector;

double hm_earth_distance(hm_point a, hm_point b)
{
    if (fabs(b.x - a.x) <= HM_SHORT_GEODESIC && fabs(b.y - a.y) <= HM_SHORT_GEODESIC)
        return hm_short_geodesic_length(a, b);
    hm_plane_project(a, &b, 1, &b);
    return hypot(b.x, b.y);
}

void hm_plane_project(hm_point origin, const hm_point *from, size_t count, hm_point *to)
{
    hm_place middle = hm_place_at(origin);
    for (size_t i = 0; i < count; i++) {
        hm_place place = hm_place_at(from[i]);
        to[i] = hm_geodesic_towards(&middle, &place);
    }
}

void hm_plane_unproject(hm_point origin, const hm_point *from, size_t count, hm_point *to)
{
    hm_place middle = hm_place_at(origin);
    for (size_t i = 0; i < count; i++)
        to[i] = hm_geodesic_follow(&middle, from[i]);
}

hm_status hm_origin_check(hm_point origin, hm_error *err)
{
    hm_curve point = hm_plain_curve((hm_line){&origin, 1});
    hm_error cause;
    if (hm_curve_check(&point, HM_LONLAT, &cause) != HM_OK)
        return hm_fail(err, HM_ERR_DATA, "the plane's origin: %s", cause.message);
    return HM_OK;
}

hm_status hm_earth_project(const hm_curves *curves, hm_point origin, hm_pool *pool,
                           hm_batch *projected, hm_error *err)
{
    HM_TRY(hm_batch_assign(projected, curves, err));
    projected->units = HM_PLANAR;
    if (curves->count == 0)
        return HM_OK;
    hm_projection projection;
    hm_projection_init(&projection, origin);
    hm_projection_apply(&projection, curves->vertices + curves->starts[0], hm_vertex_total(curves),
                        projected->vertices, pool);
    return HM_OK;
}

double hm_plane_scale_error(hm_point projected)
{
    const double almost_antipode = 0.999 * M_PI;
    double angle = fmin(hypot(projected.x, projected.y) / HM_EARTH_RADIUS, almost_antipode);
    return angle > 0 ? angle / sin(angle) - 1 : 0;
}

static vector on_sphere(hm_point degrees)
{
    double x = degrees.x * HM_RADIANS_PER_DEGREE, y = degrees.y * HM_RADIANS_PER_DEGREE;
    return (vector){cos(y) * cos(x), cos(y) * sin(x), sin(y)};
}

static vector plus_scaled(vector sum, double scale, vector v)
{
    return (vector){sum.x + scale * v.x, sum.y + scale * v.y, sum.z + scale * v.z};
}

static double norm(vector v)
{
    return sqrt(v.x * v.x + v.y * v.y + v.z * v.z);
}

/* A unit vector towards the curve's centre of length. */
static vector line_middle(hm_line line)
{
    vector sum = {0, 0, 0}, previous = on_sphere(line.points[0]);
    for (size_t i = 1; i < line.count; i++) {
        vector next = on_sphere(line.points[i]);
        sum =
            plus_scaled(sum, norm(plus_scaled(next, -1, previous)), plus_scaled(next, 1, previous));
        previous = next;
    }
    return norm(sum) > 0 ? plus_scaled((vector){0, 0, 0}, 1 / norm(sum), sum) : previous;
}

static vector plus_middles(vector sum, const hm_curves *curves)
{
    for (size_t i = 0; curves && i < curves->count; i++)
        sum = plus_scaled(sum, hm_weight_at(curves, i), line_middle(hm_line_at(curves, i)));
    return sum;
}

hm_point hm_earth_joint_middle(const hm_curves *a, const hm_curves *b)
{
    vector sum = plus_middles(plus_middles((vector){0, 0, 0}, a), b);
    return (hm_point){atan2(sum.y, sum.x) / HM_RADIANS_PER_DEGREE,
                      atan2(sum.z, hypot(sum.x, sum.y)) / HM_RADIANS_PER_DEGREE};
}

hm_point hm_earth_middle(const hm_curves *curves)
{
    return hm_earth_joint_middle(curves, NULL);
}
