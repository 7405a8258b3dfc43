/* The continuous Hausdorff distance, max(h(a, b), h(b, a)), where h(a, b) is the greatest distance
 * from a point of a to the set b.
 *
 * The vertices of both curves come first. They usually give the answer, and the edges then only
 * have to be shown to be no farther. */
#include "core/geometry/hausdorff.h"

#include "core/base/array.h"
#include "core/base/cpu.h"
#include "core/geometry/farthest.h"
#include "core/geometry/vertex_scan.h"

#include <float.h>
#include <stdatomic.h>

/* Past this many pairs of a vertex and a segment, a search beats trying them all. */
enum { MOST_SCANNED_PAIRS = 128 * 128, STRIDE_STEP = 16 };

static double rounding_noise(hm_box joint)
{
    return 2 * DBL_EPSILON * ((joint.high.x - joint.low.x) + (joint.high.y - joint.low.y));
}

static double between_segments(hm_line a, hm_line b)
{
    hm_point p = a.points[0], q = a.points[a.count - 1], r = b.points[0], s = b.points[b.count - 1];
    return hm_max(hm_max(hm_segment_distance2(p, r, s), hm_segment_distance2(q, r, s)),
                  hm_max(hm_segment_distance2(r, p, q), hm_segment_distance2(s, p, q)));
}

static inline void cover_edge(hm_farthest *farthest, const hm_target *target, const hm_point *ends,
                              size_t near_start, size_t near_end)
{
    if (!hm_path_covers_edge(target->line, ends[0], ends[1], near_start, near_end,
                             farthest->enough2))
        hm_farthest_on_edge(farthest, target, ends[0], ends[1], near_start, near_end);
}

/* Chosen once, as a distance takes less time than the choice. Racing threads choose alike. */
static hm_vertex_scan *chosen_scan(void)
{
    static _Atomic(hm_vertex_scan *) chosen;
    hm_vertex_scan *scan = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (!scan) {
        hm_cpu level = hm_cpu_level();
        scan = HM_FOR_CPU(level, hm_vertex_scan);
        atomic_store_explicit(&chosen, scan, memory_order_relaxed);
    }
    return scan;
}

static void between_short_curves(const hm_line lines[2], double limit2, hm_farthest *farthest)
{
    hm_vertex_scan *scan = chosen_scan();
    uint32_t nearest[2][HM_SCAN_MAX_VERTICES];
    double found2 = scan(lines[0], lines[1], limit2, nearest[0]);
    if (found2 < limit2)
        found2 = hm_max(found2, scan(lines[1], lines[0], limit2, nearest[1]));
    hm_farthest_raise(farthest, found2);
    for (int side = 0; side < 2 && farthest->found2 < limit2; side++) {
        hm_target target;
        target.line = lines[!side];
        target.boxes = NULL;
        for (size_t i = 0; i + 1 < lines[side].count; i++)
            cover_edge(farthest, &target, lines[side].points + i, nearest[side][i],
                       nearest[side][i + 1]);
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

double hm_hausdorff2_below(hm_line a, hm_line b, double limit2)
{
    hm_farthest farthest = {.noise = rounding_noise(hm_box_union(hm_line_box(a), hm_line_box(b)))};
    double noise2 = farthest.noise * farthest.noise;
    limit2 = hm_max(limit2, 2 * noise2);
    const hm_line lines[2] = {a, b};
    size_t longer = hm_max_size(a.count, b.count);
    if (longer <= 2)
        farthest.found2 = between_segments(a, b);
    else if (longer <= HM_SCAN_MAX_VERTICES && a.count * b.count <= MOST_SCANNED_PAIRS)
        between_short_curves(lines, limit2, &farthest);
    else
        between_long_curves(lines, limit2, &farthest);
    return farthest.found2 > noise2 ? farthest.found2 : 0;
}

double hm_hausdorff2(hm_line a, hm_line b)
{
    return hm_hausdorff2_below(a, b, INFINITY);
}
