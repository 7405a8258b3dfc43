/* Nearest-segment search in a bounding volume hierarchy, depth first with the nearer box first. */
#include "core/geometry/witness.h"

#include "core/base/array.h"

enum { LEAF_SEGMENTS = 8, LEAST_INDEXED = 4 * LEAF_SEGMENTS };

typedef struct {
    const hm_target *target;
    hm_offset_point point;
    double enough2;
    hm_witness best;
} query;

static size_t level_size(const hm_target *target, size_t level)
{
    return target->level_starts[level + 1] - target->level_starts[level];
}

void hm_target_index(hm_target *target)
{
    hm_line line = target->line;
    if (line.count < LEAST_INDEXED || line.count > HM_MAX_VERTICES)
        return;
    size_t *starts = target->level_starts, levels = 0;
    starts[0] = 0;
    for (size_t size = (line.count + LEAF_SEGMENTS - 1) / LEAF_SEGMENTS;; size = (size + 1) / 2) {
        starts[levels + 1] = starts[levels] + size;
        levels++;
        if (size == 1)
            break;
    }
    hm_box *boxes = malloc(starts[levels] * sizeof *boxes);
    if (!boxes)
        return;
    for (size_t first = 0; first < line.count; first += LEAF_SEGMENTS)
        boxes[first / LEAF_SEGMENTS] = hm_line_box(
            (hm_line){line.points + first, hm_min_size(LEAF_SEGMENTS + 1, line.count - first)});
    for (size_t level = 1; level < levels; level++) {
        const hm_box *below = boxes + starts[level - 1];
        size_t last_below = level_size(target, level - 1) - 1;
        for (size_t i = 0; i < level_size(target, level); i++)
            boxes[starts[level] + i] =
                hm_box_union(below[2 * i], below[hm_min_size(2 * i + 1, last_below)]);
    }
    target->boxes = boxes;
    target->levels = levels;
}

void hm_target_free(hm_target *target)
{
    free(target->boxes);
    target->boxes = NULL;
}

static void scan(query *q, size_t first, size_t count)
{
    size_t end = hm_min_size(first + count, q->target->line.count);
    for (size_t j = first; j < end && q->best.distance2 > q->enough2; j++) {
        double distance2 = hm_offset_distance2(q->point, q->target->line, j);
        if (distance2 < q->best.distance2)
            q->best = (hm_witness){j, distance2};
    }
}

static double box_distance2(hm_offset_point point, hm_box box)
{
    hm_point low = hm_minus(hm_minus(box.low, point.base), point.offset);
    hm_point high = hm_minus(hm_minus(box.high, point.base), point.offset);
    hm_point gap = {hm_clamp(0, low.x, high.x), hm_clamp(0, low.y, high.y)};
    return hm_dot(gap, gap);
}

static void descend(query *q, size_t level, size_t node)
{
    if (level == 0) {
        scan(q, node * LEAF_SEGMENTS, LEAF_SEGMENTS);
        return;
    }
    const hm_box *below = q->target->boxes + q->target->level_starts[level - 1];
    size_t left = 2 * node;
    bool has_right = left + 1 < level_size(q->target, level - 1);
    double gaps[2] = {box_distance2(q->point, below[left]),
                      has_right ? box_distance2(q->point, below[left + 1]) : INFINITY};
    size_t nearer = gaps[1] < gaps[0];
    for (size_t turn = 0; turn < 2; turn++)
        if (q->best.distance2 > q->enough2 && gaps[nearer ^ turn] < q->best.distance2)
            descend(q, level - 1, left + (nearer ^ turn));
}

hm_witness hm_target_find(const hm_target *target, hm_offset_point point, size_t hint,
                          double enough2)
{
    if (target->prepared) {
        hm_witness nearest;
        nearest.segment = hm_best_geometry_kernels()->nearest(target->prepared, point.base,
                                                              point.offset, &nearest.distance2);
        return nearest;
    }
    query q = {target, point, enough2, {hint, hm_offset_distance2(point, target->line, hint)}};
    if (q.best.distance2 <= enough2)
        return q.best;
    if (target->boxes)
        descend(&q, target->levels - 1, 0);
    else
        scan(&q, 0, target->line.count);
    return q.best;
}
