#include "tests/support/planted_curves.h"

#include "tests/support/require.h"

/* Adds a copy of `line` and returns its vertices, for changing. */
static hm_point *add_copy(hm_batch *curves, hm_line line)
{
    hm_error err;
    require(hm_batch_add_line(curves, line, &err), &err);
    return curves->vertices + curves->starts[curves->count - 1];
}

/* Of variance 1, and quicker than a normal deviate. */
static double noise(hm_random *random)
{
    uint64_t bits = hm_random_next(random);
    double sum =
        (double)((bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48));
    return (sum / 0xffff - 2) * sqrt(3);
}

hm_batch plant_routes(size_t count, size_t vertices, uint64_t seed)
{
    hm_random random = {hm_mix(seed, 0)};
    hm_batch routes = {0};
    hm_point *points = HM_NEW(hm_point, vertices);
    if (!points)
        abort();
    for (size_t i = 0; i < count; i++) {
        double heading = 2 * M_PI * hm_random_uniform(&random), step = 640.0 / (double)vertices;
        hm_point at = {0, 0};
        at.x = 1000 * hm_random_uniform(&random);
        at.y = 1000 * hm_random_uniform(&random);
        for (size_t v = 0; v < vertices; v++) {
            heading += noise(&random) * 1.4 / sqrt((double)vertices);
            points[v] = at = (hm_point){at.x + step * cos(heading), at.y + step * sin(heading)};
        }
        add_copy(&routes, (hm_line){points, vertices});
    }
    free(points);
    return routes;
}

void add_noisy_copy(hm_batch *curves, hm_line route, hm_random *random)
{
    hm_point *points = add_copy(curves, route);
    double right = 10 * noise(random), up = 10 * noise(random);
    bool backwards = hm_random_next(random) & 1;
    for (size_t v = 0; v < route.count; v++) {
        points[v] = route.points[backwards ? route.count - 1 - v : v];
        points[v].x += right + 3 * noise(random);
        points[v].y += up + 3 * noise(random);
    }
}

hm_batch noisy_copies(const hm_batch *routes, size_t count, bool sorted, uint64_t seed)
{
    hm_random random = {hm_mix(seed, 1)};
    hm_curves view = hm_batch_view(routes);
    hm_batch curves = {0};
    for (size_t i = 0; i < count; i++) {
        size_t route = sorted ? i * view.count / count : hm_random_below(&random, view.count);
        add_noisy_copy(&curves, hm_line_at(&view, route), &random);
    }
    return curves;
}

void append_line(hm_batch *curves, const hm_point *points, size_t count)
{
    add_copy(curves, (hm_line){points, count});
}
