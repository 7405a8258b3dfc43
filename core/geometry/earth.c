#include "core/geometry/earth.h"

#include "core/geometry/geodesic.h"

enum { VERTICES_PER_TASK = 1024 };

typedef struct {
    double x, y, z;
} vector;

typedef struct {
    hm_point origin;
    hm_point *vertices;
    size_t count;
} projection;

double hm_earth_distance(hm_point a, hm_point b)
{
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

static void project_task(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const projection *job = context;
    size_t first = task * VERTICES_PER_TASK;
    hm_plane_project(job->origin, job->vertices + first,
                     hm_min_size(VERTICES_PER_TASK, job->count - first), job->vertices + first);
}

hm_status hm_earth_project(const hm_curves *curves, hm_point origin, hm_pool *pool,
                           hm_batch *projected, hm_error *err)
{
    HM_TRY(hm_batch_assign(projected, curves, err));
    projected->units = HM_PLANAR;
    projection job = {origin, projected->vertices, hm_batch_vertex_total(projected)};
    hm_pool_for(pool, (job.count + VERTICES_PER_TASK - 1) / VERTICES_PER_TASK, project_task, &job);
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

hm_point hm_earth_middle(const hm_curves *curves)
{
    vector sum = {0, 0, 0};
    for (size_t i = 0; i < curves->count; i++)
        sum = plus_scaled(sum, hm_weight_at(curves, i), line_middle(hm_line_at(curves, i)));
    return (hm_point){atan2(sum.y, sum.x) / HM_RADIANS_PER_DEGREE,
                      atan2(sum.z, hypot(sum.x, sum.y)) / HM_RADIANS_PER_DEGREE};
}
