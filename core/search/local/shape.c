#include "core/search/local/shape.h"

#include "core/geometry/point.h"

#include <string.h>

enum { REVERSALS_DRAWN = 4 };

static double length(hm_point a, hm_point b)
{
    return sqrt(hm_distance2(a, b));
}

/* Randomises a cost, so that the cheapest choice is likely and none is ruled out. */
static double randomised(double cost, hm_random *random)
{
    double u = hm_random_uniform(random);
    return cost * u * u;
}

static void insert(hm_shape *shape, size_t at, hm_point point)
{
    memmove(shape->points + at + 1, shape->points + at, (shape->count - at) * sizeof point);
    shape->points[at] = point;
    shape->count++;
}

void hm_shape_set(hm_shape *shape, hm_line line)
{
    shape->count = line.count;
    memcpy(shape->points, line.points, line.count * sizeof *line.points);
}

void hm_shape_sample(hm_shape *shape, hm_line line, size_t count, hm_random *random)
{
    shape->count = 0;
    for (size_t i = 0; i < line.count; i++)
        if (hm_random_below(random, line.count - i) < count - shape->count)
            shape->points[shape->count++] = line.points[i];
}

void hm_shape_remove(hm_shape *shape, size_t vertex)
{
    shape->count--;
    memmove(shape->points + vertex, shape->points + vertex + 1,
            (shape->count - vertex) * sizeof(hm_point));
}

void hm_shape_perturb(hm_shape *shape, double distance, hm_random *random)
{
    for (hm_point *p = shape->points; p < shape->points + shape->count; p++) {
        p->x += distance * (2 * hm_random_uniform(random) - 1);
        p->y += distance * (2 * hm_random_uniform(random) - 1);
    }
}

void hm_shape_subdivide(hm_shape *shape, size_t count)
{
    const hm_point *p = shape->points;
    while (shape->count < count) {
        size_t longest = 0;
        for (size_t i = 1; i + 1 < shape->count; i++)
            if (hm_distance2(p[i], p[i + 1]) > hm_distance2(p[longest], p[longest + 1]))
                longest = i;
        insert(shape, longest + 1, hm_lerp(p[longest], p[longest + 1], 0.5));
    }
}

/* How far vertex `i` is from the edges that do not end at it, and from its own short cut. */
static double prominence(const hm_shape *shape, size_t i)
{
    const hm_point *p = shape->points;
    size_t last = shape->count - 1;
    double least2 =
        hm_segment_distance2(p[i], p[i > 0 ? i - 1 : 1], p[i < last ? i + 1 : last - 1]);
    for (size_t j = 0; j < last; j++)
        if (j != i && j + 1 != i)
            least2 = hm_min(least2, hm_segment_distance2(p[i], p[j], p[j + 1]));
    return sqrt(least2);
}

void hm_shape_drop_vertex(hm_shape *shape, hm_random *random)
{
    size_t chosen = 0;
    double least = INFINITY;
    for (size_t i = 0; i < shape->count; i++) {
        double cost = randomised(prominence(shape, i), random);
        if (cost < least) {
            least = cost;
            chosen = i;
        }
    }
    hm_shape_remove(shape, chosen);
}

void hm_shape_add_vertex(hm_shape *shape, hm_point point, hm_random *random)
{
    const hm_point *p = shape->points;
    size_t chosen = 0;
    double least = INFINITY;
    for (size_t at = 0; at <= shape->count; at++) {
        hm_point before = p[at > 0 ? at - 1 : 0], after = p[at < shape->count ? at : at - 1];
        double detour = length(before, point) + length(point, after) - length(before, after);
        double cost = randomised(detour, random);
        if (cost < least) {
            least = cost;
            chosen = at;
        }
    }
    insert(shape, chosen, point);
}

/* How far the middle of a new edge from vertex `a` to vertex `b` would be from the shape. */
static double departure2(const hm_shape *shape, size_t a, size_t b)
{
    const hm_point *p = shape->points;
    hm_point middle = hm_lerp(p[a], p[b], 0.5);
    double least2 = INFINITY;
    for (size_t j = 0; j + 1 < shape->count; j++)
        least2 = hm_min(least2, hm_segment_distance2(middle, p[j], p[j + 1]));
    return least2;
}

void hm_shape_two_opt(hm_shape *shape, hm_random *random)
{
    size_t last = shape->count - 1, low = 0, high = 0;
    double least2 = INFINITY;
    for (int draw = 0; draw < REVERSALS_DRAWN; draw++) {
        size_t from = hm_random_below(random, last);
        size_t to = from + 1 + hm_random_below(random, last - from);
        if (from == 0 && to == last)
            continue;
        double cost2 = hm_max(from > 0 ? departure2(shape, from - 1, to) : 0,
                              to < last ? departure2(shape, from, to + 1) : 0);
        if (cost2 < least2) {
            least2 = cost2;
            low = from;
            high = to;
        }
    }
    for (; low < high; low++, high--) {
        hm_point swapped = shape->points[low];
        shape->points[low] = shape->points[high];
        shape->points[high] = swapped;
    }
}
