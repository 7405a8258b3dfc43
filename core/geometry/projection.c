/* Chebyshev approximation of the azimuthal equidistant projection, in nested zones about its
 * origin. The exact formula is interpolated on a grid of Chebyshev nodes, the series is cut at the
 * zone's total degree, and what is left is rewritten in powers. The formula is smooth across the
 * poles, so nodes may lie beyond them. */
#include "core/geometry/projection.h"

#include "core/base/array.h"
#include "core/geometry/geodesic.h"

#include <string.h>

enum { MOST_NODES = HM_PROJECTION_TERMS + 1, VERTICES_PER_TASK = 16384 };

typedef double table[MOST_NODES][MOST_NODES];

typedef struct {
    const hm_projection *projection;
    const hm_point *from;
    hm_point *to;
    size_t count;
} projection_job;

/* values[n][k] is T_n at node k, and powers[n][j] is T_n's coefficient of t^j, both by
 * T_n = 2 t T_(n-1) - T_(n-2). */
static void tabulate_basis(int nodes, table values, table powers)
{
    memset(powers, 0, sizeof(table));
    powers[0][0] = powers[1][1] = 1;
    for (int k = 0; k < nodes; k++) {
        values[0][k] = 1;
        values[1][k] = cos(M_PI * (k + 0.5) / nodes);
    }
    for (int n = 2; n < nodes; n++)
        for (int k = 0; k < nodes; k++) {
            values[n][k] = 2 * values[1][k] * values[n - 1][k] - values[n - 2][k];
            powers[n][k] = (k > 0 ? 2 * powers[n - 1][k - 1] : 0) - powers[n - 2][k];
        }
}

/* series[i][j] = (4 / nodes^2) sum of f(u, v) T_i(u) T_j(v) over the nodes, halved for an index of
 * 0. As x is odd in u and y is even, the eastern half of the grid is enough. */
static void find_series(hm_point origin, hm_projection_zone zone, table basis, table series)
{
    int nodes = zone.degree + 2;
    hm_place middle = hm_place_at((hm_point){0, origin.y});
    memset(series, 0, sizeof(table));
    for (int row = 0; row < nodes; row++) {
        hm_place place = hm_place_at((hm_point){0, origin.y + zone.latitude * basis[1][row]});
        double sums[MOST_NODES] = {0};
        for (int column = 0; column < nodes / 2; column++) {
            place.longitude = zone.longitude * basis[1][column];
            hm_point exact = hm_geodesic_towards(&middle, &place);
            for (int i = 0; i <= zone.degree; i++)
                sums[i] += (i % 2 ? exact.x : exact.y) * basis[i][column];
        }
        for (int i = 0; i <= zone.degree; i++) {
            double scaled = sums[i] * (i ? 4 : 2) / (nodes * nodes);
            for (int j = 0; i + j <= zone.degree; j++)
                series[i][j] += scaled * (j ? 2 : 1) * basis[j][row];
        }
    }
}

static void fit_zone(hm_point origin, hm_projection_zone zone, double terms[][HM_PROJECTION_TERMS])
{
    table basis = {{0}}, powers, series;
    tabulate_basis(zone.degree + 2, basis, powers);
    find_series(origin, zone, basis, series);
    for (int m = 0; m <= zone.degree; m++) {
        double in_powers[MOST_NODES] = {0};
        for (int n = 0; m + n <= zone.degree; n++)
            for (int j = 0; j <= n; j++)
                in_powers[j] += series[m][n] * powers[n][j];
        for (int i = m % 2; i <= m; i += 2)
            for (int j = 0; m + j <= zone.degree; j++)
                terms[i][j] += powers[m][i] * in_powers[j];
    }
}

void hm_projection_init(hm_projection *projection, hm_point origin)
{
    *projection = (hm_projection){.origin = origin};
    for (size_t zone = 0; zone < HM_PROJECTION_ZONES; zone++)
        fit_zone(origin, HM_ZONES[zone], projection->terms[zone]);
    projection->terms[0][0][0] = 0; /* the origin maps to 0 exactly */
}

static void project_task(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const projection_job *job = context;
    size_t first = task * VERTICES_PER_TASK;
    hm_line degrees = {job->from + first, hm_min_size(VERTICES_PER_TASK, job->count - first)};
    hm_point *to = job->to + first;
    if (!hm_best_geometry_kernels()->project(job->projection, degrees, to))
        return;
    hm_place middle = hm_place_at(job->projection->origin);
    for (size_t i = 0; i < degrees.count; i++)
        if (isnan(to[i].x)) {
            hm_place place = hm_place_at(degrees.points[i]);
            to[i] = hm_geodesic_towards(&middle, &place);
        }
}

void hm_projection_apply(const hm_projection *projection, const hm_point *from, size_t count,
                         hm_point *to, hm_pool *pool)
{
    projection_job job = {projection, from, to, count};
    hm_pool_for(pool, (count + VERTICES_PER_TASK - 1) / VERTICES_PER_TASK, project_task, &job);
}

hm_status hm_planar_assign(hm_planar *planar, const hm_curves *curves,
                           const hm_projection *projection, hm_pool *pool, hm_error *err)
{
    planar->curves = *curves;
    if (curves->units == HM_PLANAR || curves->count == 0)
        return HM_OK;
    size_t total = hm_vertex_total(curves);
    HM_TRY(HM_RESERVE(planar->vertices, planar->vertex_capacity, total, err));
    HM_TRY(HM_RESERVE(planar->starts, planar->start_capacity, curves->count + 1, err));
    for (size_t i = 0; i <= curves->count; i++)
        planar->starts[i] = curves->starts[i] - curves->starts[0];
    hm_projection_apply(projection, curves->vertices + curves->starts[0], total, planar->vertices,
                        pool);
    planar->curves.vertices = planar->vertices;
    planar->curves.starts = planar->starts;
    planar->curves.units = HM_PLANAR;
    return HM_OK;
}

void hm_planar_free(hm_planar *planar)
{
    free(planar->vertices);
    free(planar->starts);
    *planar = (hm_planar){0};
}
