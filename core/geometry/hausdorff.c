/* The continuous Hausdorff distance, max(h(a, b), h(b, a)), where h(a, b) is the greatest distance
 * from a point of a to the set b.
 *
 * The vertices of both curves come first. They usually give the answer, and the edges then only
 * have to be shown to be no farther. */
#include "core/geometry/hausdorff.h"

#include "core/base/array.h"
#include "core/geometry/farthest.h"

enum { STRIDE_STEP = 16 };

static double rounding_noise(hm_box a, hm_box b)
{
    hm_box joint = hm_box_union(a, b);
    return HM_DISTANCE_NOISE * ((joint.high.x - joint.low.x) + (joint.high.y - joint.low.y));
}

static hm_box box_of(const hm_prepared *curve)
{
    const double *key = curve->key;
    return (hm_box){{key[HM_LOW_X], key[HM_LOW_Y]}, {key[HM_HIGH_X], key[HM_HIGH_Y]}};
}

static inline double end_distance2(hm_point p, hm_point a, hm_point b)
{
    hm_point along = hm_minus(b, a), offset = hm_minus(p, a);
    double t = hm_clamp(hm_dot(offset, along) / hm_max(hm_dot(along, along), DBL_MIN), 0, 1);
    return hm_distance2(offset, (hm_point){t * along.x, t * along.y});
}

/* The plain twin of kernels/segment_kernel.h. */
static double between_segments(hm_line a, hm_line b, bool directed)
{
    hm_point p = a.points[0], q = a.points[a.count - 1], r = b.points[0], s = b.points[b.count - 1];
    double found2 = hm_max(hm_max(end_distance2(p, r, s), end_distance2(q, r, s)),
                           hm_max(end_distance2(r, p, q), end_distance2(s, p, q)));
    double noise = rounding_noise(hm_line_box(a), hm_line_box(b));
    return hm_max(found2 > noise * noise ? found2 : 0, directed ? hm_ends2(a, b) : 0);
}

static inline void cover_edge(hm_farthest *farthest, const hm_target *target, const hm_point *ends,
                              size_t near_start, size_t near_end)
{
    if (!hm_path_covers_edge(target->line, ends[0], ends[1], near_start, near_end,
                             farthest->enough2))
        hm_farthest_on_edge(farthest, target, ends[0], ends[1], near_start, near_end);
}

static void between_short_curves(const hm_prepared *a, const hm_prepared *b, double limit2,
                                 hm_farthest *farthest)
{
    hm_open_edges open;
    farthest->found2 = hm_best_geometry_kernels()->compare(a, b, limit2, &open);
    if (open.count > 0)
        hm_farthest_raise(farthest, farthest->found2);
    for (size_t i = 0; i < open.count && farthest->found2 < limit2; i++) {
        hm_open_edge e = open.edges[i];
        hm_target target;
        target.prepared = e.side ? a : b;
        target.line = target.prepared->line;
        const hm_point *ends = (e.side ? b : a)->line.points + e.edge;
        hm_farthest_on_edge(farthest, &target, ends[0], ends[1], e.near_start, e.near_end);
    }
}

/* Visits every `stride`th vertex, and at stride 1 the edges too. */
static void visit_vertices(hm_line from, const hm_target *target, size_t stride, double limit2,
                           hm_farthest *farthest)
{
    size_t previous = 0;
    for (size_t i = 0; i < from.count && farthest->found2 < limit2; i += stride) {
        hm_offset_point point = {from.points[i], {0, 0}};
        hm_witness witness = hm_target_find(target, point, previous, farthest->found2);
        if (witness.distance2 > farthest->found2)
            hm_farthest_raise(farthest, witness.distance2);
        if (stride == 1 && i > 0)
            cover_edge(farthest, target, from.points + i - 1, previous, witness.segment);
        previous = witness.segment;
    }
}

/* Coarse passes raise the maximum early, so that most searches end at their first try. */
static void between_long_curves(const hm_line lines[2], double limit2, hm_farthest *farthest)
{
    hm_target targets[2] = {{.line = lines[1]}, {.line = lines[0]}};
    size_t stride = 1;
    while (stride * STRIDE_STEP < hm_max_size(lines[0].count, lines[1].count))
        stride *= STRIDE_STEP;
    hm_farthest_raise(farthest, 0);
    for (int side = 0; side < 2; side++)
        hm_target_index(&targets[side]);
    for (; stride > 0; stride /= STRIDE_STEP)
        for (int side = 0; side < 2; side++)
            visit_vertices(lines[side], &targets[side], stride, limit2, farthest);
    for (int side = 0; side < 2; side++)
        hm_target_free(&targets[side]);
}

double hm_ends2(hm_line a, hm_line b)
{
    return hm_max(hm_distance2(a.points[0], b.points[0]),
                  hm_distance2(a.points[a.count - 1], b.points[b.count - 1]));
}

double hm_prepared_metric2_below(const hm_prepared *a, const hm_prepared *b, bool directed,
                                 double limit2)
{
    if (a->line.count <= 2 && b->line.count <= 2)
        return between_segments(a->line, b->line, directed);
    double ends2 = directed ? hm_ends2(a->line, b->line) : 0;
    if (ends2 >= limit2)
        return ends2;
    hm_farthest farthest = {.noise = rounding_noise(box_of(a), box_of(b))};
    double noise2 = farthest.noise * farthest.noise;
    limit2 = hm_max(limit2, 2 * noise2);
    if (a->rows && b->rows)
        between_short_curves(a, b, limit2, &farthest);
    else
        between_long_curves((hm_line[]){a->line, b->line}, limit2, &farthest);
    return hm_max(farthest.found2 > noise2 ? farthest.found2 : 0, ends2);
}

double hm_metric2_below(hm_line a, hm_line b, bool directed, double limit2)
{
    if (a.count <= 2 && b.count <= 2)
        return between_segments(a, b, directed);
    hm_short_rows rows[2];
    hm_prepared pair[2];
    hm_best_geometry_kernels()->prepare(a, rows[0].values, &pair[0]);
    hm_best_geometry_kernels()->prepare(b, rows[1].values, &pair[1]);
    return hm_prepared_metric2_below(&pair[0], &pair[1], directed, limit2);
}

double hm_metric2(hm_line a, hm_line b, bool directed)
{
    return hm_metric2_below(a, b, directed, INFINITY);
}

double hm_hausdorff2(hm_line a, hm_line b)
{
    return hm_metric2_below(a, b, false, INFINITY);
}
