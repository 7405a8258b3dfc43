#include "tests/support/planted_curves.h"

#include "core/geometry/nearest.h"
#include "tests/support/cost.h"

#include <stdio.h>
#include <string.h>

static void require(hm_status status, const hm_error *err)
{
    if (status != HM_OK) {
        fprintf(stderr, "%s\n", err->message);
        abort();
    }
}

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

hm_options options_with(size_t k, size_t coreset_size, uint64_t seed)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = k;
    options.coreset_size = coreset_size;
    options.seed = seed;
    options.threads = 1;
    return options;
}

hm_curves part_of(const hm_batch *curves, size_t first, size_t count)
{
    hm_curves all = hm_batch_view(curves);
    return hm_curves_slice(&all, first, count);
}

void add_curves(hm_clusterer *clusterer, hm_curves curves)
{
    hm_error err;
    require(hm_clusterer_add(clusterer, &curves, &err), &err);
}

void append_line(hm_batch *curves, const hm_point *points, size_t count)
{
    add_copy(curves, (hm_line){points, count});
}

hm_clusterer *clusterer_of(hm_options options, hm_curves curves)
{
    hm_error err;
    hm_clusterer *clusterer;
    require(hm_clusterer_create(&options, &clusterer, &err), &err);
    add_curves(clusterer, curves);
    return clusterer;
}

hm_coreset coreset_of(const hm_clusterer *clusterer, size_t index)
{
    hm_error err;
    hm_coreset coreset;
    require(hm_coreset_draw(clusterer, index, &coreset, &err), &err);
    return coreset;
}

double cost_of(const hm_batch *curves, const hm_batch *centres)
{
    hm_error err;
    hm_curves members = hm_batch_view(curves), routes = hm_batch_view(centres);
    double cost;
    require(exact_cost_of(&members, &routes, NULL, &cost, &err), &err);
    return cost;
}

double estimated_cost(const hm_clusterer *clusterer, const hm_batch *centres)
{
    size_t count = hm_coreset_count(clusterer);
    double sum = 0;
    for (size_t index = 0; index < count; index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        if (centres)
            sum += cost_of(&coreset.curves, centres);
        for (size_t i = 0; !centres && i < coreset.curves.count; i++)
            sum += coreset.curves.weights[i];
        hm_coreset_free(&coreset);
    }
    return sum / (double)count;
}

static bool same_bytes(const void *a, const void *b, size_t size)
{
    return size == 0 || memcmp(a, b, size) == 0;
}

static bool coresets_agree(const hm_coreset *a, const hm_coreset *b)
{
    const hm_batch *left = &a->curves, *right = &b->curves;
    size_t count = left->count, column = count * sizeof(double);
    if (count != right->count || count == 0)
        return count == right->count;
    return same_bytes(left->starts, right->starts, (count + 1) * sizeof(size_t)) &&
           same_bytes(left->id_starts, right->id_starts, (count + 1) * sizeof(size_t)) &&
           same_bytes(left->vertices, right->vertices, left->starts[count] * sizeof(hm_point)) &&
           same_bytes(left->id_text, right->id_text, left->id_starts[count]) &&
           same_bytes(left->weights, right->weights, column) &&
           same_bytes(a->positions, b->positions, column) &&
           same_bytes(a->inclusions, b->inclusions, column) &&
           same_bytes(a->errors, b->errors, column);
}

bool clusterers_agree(const hm_clusterer *a, const hm_clusterer *b)
{
    const hm_clusterer_info *left = hm_clusterer_describe(a), *right = hm_clusterer_describe(b);
    bool agree = left->curves == right->curves && left->skipped == right->skipped &&
                 left->weight == right->weight && left->units == right->units &&
                 left->sampled == right->sampled && left->only_segments == right->only_segments &&
                 hm_coreset_count(a) == hm_coreset_count(b);
    for (size_t i = 0; agree && i < hm_coreset_count(a); i++) {
        hm_coreset first = coreset_of(a, i), second = coreset_of(b, i);
        agree = coresets_agree(&first, &second);
        hm_coreset_free(&first);
        hm_coreset_free(&second);
    }
    return agree;
}
