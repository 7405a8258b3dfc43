/* A plane below a curve's squared distance, over a box of centres' vertices. It comes from the
 * farthest of the curve's witnesses: a point on the centre against the curve's outline, or a point
 * on the curve against the centre. See docs/methods/guarantees.md. */
#ifndef HM_CERTIFICATE_KERNELS_PLANES_H
#define HM_CERTIFICATE_KERNELS_PLANES_H

#include "core/certificate/kernels/sums.h"

enum {
    MOST_VERTICES = HM_MOST_OUTLINE_SEGMENTS + 1,
    MOST_CENTRE_POINTS = (HM_MOST_OUTLINE_SEGMENTS * HM_MOST_OUTLINE_STEPS) + 1
};

typedef struct {
    lanes x, y;
} vectors;

typedef struct {
    vectors start, unit;
    lanes length;
} edges;

/* The sizes that the loops run over. */
typedef struct {
    size_t segments;
    hm_row_detail detail;
    bool directed;
} shape;

/* The centre at the middle of the box, and how far the box lets it move. */
typedef struct {
    hm_point radius[MOST_VERTICES];
    double reach[MOST_VERTICES], most_reach; /* lengths of the radii */
    hm_edge edge[HM_MOST_OUTLINE_SEGMENTS];
    double per_length[HM_MOST_OUTLINE_SEGMENTS], per_least_length[HM_MOST_OUTLINE_SEGMENTS];
    hm_point centre_point[MOST_CENTRE_POINTS];
} centre;

/* A point against an edge, in the edge's own axes. */
typedef struct {
    lanes along;         /* to the nearest point of the edge */
    lanes beyond, aside; /* from there to the point */
    lanes distance2;
} foot;

/* Where the centre's point at `place` (vertex i is at i) has moved by m, the squared distance is at
 * least distance2 - loss + 2 offset.m. Nowhere in the box is the distance below `least`. */
typedef struct {
    lanes distance2, least, loss, place;
    vectors offset;
} witness;

INLINED vectors spread_point(hm_point p)
{
    return (vectors){splat(p.x), splat(p.y)};
}

INLINED vectors choose_vectors(lane_mask mask, vectors yes, vectors no)
{
    return (vectors){choose(mask, yes.x, no.x), choose(mask, yes.y, no.y)};
}

INLINED edges spread_edge(const hm_edge *edge)
{
    return (edges){spread_point(edge->start), spread_point(edge->unit), splat(edge->length)};
}

INLINED vectors curve_point_at(const double *row, size_t number)
{
    size_t first = HM_ERROR_FIELDS + (number * HM_POINT_FIELDS);
    return (vectors){field(row, first), field(row, first + 1)};
}

INLINED vectors end_at(const double *row, shape size, size_t end)
{
    size_t first = HM_ERROR_FIELDS + ((size.detail.curve_points + end) * HM_POINT_FIELDS) +
                   (size.detail.edges * HM_EDGE_FIELDS);
    return (vectors){field(row, first), field(row, first + 1)};
}

INLINED edges edge_at(const double *row, shape size, size_t number)
{
    size_t first =
        HM_ERROR_FIELDS + (size.detail.curve_points * HM_POINT_FIELDS) + (number * HM_EDGE_FIELDS);
    return (edges){{field(row, first), field(row, first + 1)},
                   {field(row, first + 2), field(row, first + 3)},
                   field(row, first + 4)};
}

INLINED foot foot_on(edges edge, vectors point)
{
    lanes x = point.x - edge.start.x, y = point.y - edge.start.y;
    lanes ahead = (edge.unit.x * x) + (edge.unit.y * y);
    lanes aside = (edge.unit.x * y) - (edge.unit.y * x);
    lanes along = lesser(positive(ahead), edge.length), beyond = ahead - along;
    return (foot){along, beyond, aside, (beyond * beyond) + (aside * aside)};
}

/* From the edge to the point. */
INLINED vectors offset_of(edges edge, foot at)
{
    return (vectors){(at.beyond * edge.unit.x) - (at.aside * edge.unit.y),
                     (at.beyond * edge.unit.y) + (at.aside * edge.unit.x)};
}

/* The most that offset.m can be, for m within `radius`. */
INLINED lanes most_change(vectors offset, vectors radius)
{
    return (magnitude(offset.x) * radius.x) + (magnitude(offset.y) * radius.y);
}

/* How much of a vertex's move the point at `place` makes. */
INLINED lanes share_of(lanes place, size_t vertex)
{
    return positive(1.0 - magnitude(place - (double)vertex));
}

INLINED vectors radius_at(const centre *c, shape size, lanes place)
{
    vectors radius = {splat(0), splat(0)};
    for (size_t v = 0; v <= size.segments; v++) {
        radius.x += share_of(place, v) * c->radius[v].x;
        radius.y += share_of(place, v) * c->radius[v].y;
    }
    return radius;
}

INLINED lanes reach_at(const centre *c, shape size, lanes place)
{
    lanes reach = splat(0);
    for (size_t v = 0; v <= size.segments; v++)
        reach += share_of(place, v) * c->reach[v];
    return reach;
}

/* The squared distance from the outline to the point of the centre that is farthest from it. */
INLINED lanes farthest_centre_point(const double *row, const centre *c, shape size,
                                    vectors *centre_point, lanes *place)
{
    lanes most = splat(-1);
    *centre_point = spread_point(c->centre_point[0]);
    *place = splat(0);
    for (size_t i = 0; i <= size.segments * size.detail.steps; i++) {
        vectors point = spread_point(c->centre_point[i]);
        lanes distance2 = foot_on(edge_at(row, size, 0), point).distance2;
        for (size_t e = 1; e < size.detail.edges; e++)
            distance2 = lesser(distance2, foot_on(edge_at(row, size, e), point).distance2);
        lane_mask farther = below(most, distance2);
        most = greater(distance2, most);
        *centre_point = choose_vectors(farther, point, *centre_point);
        *place = choose(farther, splat((double)i / (double)size.detail.steps), *place);
    }
    return most;
}

/* The squared distance from the centre to the curve point that is farthest from it. */
INLINED lanes farthest_curve_point(const double *row, const centre *c, shape size,
                                   vectors *curve_point)
{
    lanes most = splat(-1);
    *curve_point = curve_point_at(row, 0);
    for (size_t i = 0; i < size.detail.curve_points; i++) {
        vectors point = curve_point_at(row, i);
        lanes distance2 = foot_on(spread_edge(&c->edge[0]), point).distance2;
        for (size_t e = 1; e < size.segments; e++)
            distance2 = lesser(distance2, foot_on(spread_edge(&c->edge[e]), point).distance2);
        *curve_point = choose_vectors(below(most, distance2), point, *curve_point);
        most = greater(distance2, most);
    }
    return most;
}

/* How far the tangent plane of any edge of the outline can dip below that of the nearest. */
INLINED lanes outline_loss(const double *row, shape size, vectors centre_point, vectors radius,
                           lanes distance2, vectors offset)
{
    lanes loss = splat(0);
    for (size_t e = 0; e < size.detail.edges; e++) {
        edges edge = edge_at(row, size, e);
        foot at = foot_on(edge, centre_point);
        vectors other = offset_of(edge, at), change = {offset.x - other.x, offset.y - other.y};
        loss = greater(loss, (distance2 - at.distance2) + (2.0 * most_change(change, radius)));
    }
    return loss;
}

INLINED witness centre_witness(const double *row, const centre *c, shape size)
{
    witness found = {.loss = splat(0)};
    vectors centre_point;
    lanes distance2 = farthest_centre_point(row, c, size, &centre_point, &found.place);
    found.offset = offset_of(edge_at(row, size, 0), foot_on(edge_at(row, size, 0), centre_point));
    lanes nearest = foot_on(edge_at(row, size, 0), centre_point).distance2;
    for (size_t e = 1; e < size.detail.edges; e++) {
        edges edge = edge_at(row, size, e);
        foot at = foot_on(edge, centre_point);
        found.offset =
            choose_vectors(below(at.distance2, nearest), offset_of(edge, at), found.offset);
        nearest = lesser(nearest, at.distance2);
    }
    lanes distance = root(distance2);
    found.distance2 = distance2;
    /* Only a segment has one edge, and it is its own outline. */
    if (size.detail.edges > 1) {
        lanes loss = outline_loss(row, size, centre_point, radius_at(c, size, found.place),
                                  distance2, found.offset);
        lanes clear = positive(distance - field(row, 0));
        lanes kept = clear / greater(distance, splat(0x1p-200));
        distance = clear;
        found.distance2 = clear * clear;
        found.loss = kept * loss;
        found.offset = (vectors){kept * found.offset.x, kept * found.offset.y};
    }
    found.least = distance - reach_at(c, size, found.place);
    return found;
}

/* What the tangent plane of the squared distance to edge `e` loses as the nearest point slides. */
INLINED lanes sliding_loss(const centre *c, size_t e, foot at, vectors offset)
{
    hm_point turn = {c->radius[e].x + c->radius[e + 1].x, c->radius[e].y + c->radius[e + 1].y};
    lanes tilt = positive(most_change(offset, spread_point(turn)) -
                          (magnitude(at.beyond) * c->edge[e].length));
    lanes position = at.along * c->per_length[e], slide = tilt * c->per_least_length[e];
    return lesser(2.0 * tilt * greater(position, 1.0 - position),
                  slide * (slide + (2 * c->most_reach)));
}

INLINED witness curve_point_on_edge(const centre *c, size_t e, vectors curve_point,
                                    lanes *distance2)
{
    edges edge = spread_edge(&c->edge[e]);
    foot at = foot_on(edge, curve_point);
    vectors offset = offset_of(edge, at);
    *distance2 = at.distance2;
    return (witness){.loss = sliding_loss(c, e, at, offset),
                     .place = (at.along * c->per_length[e]) + (double)e,
                     .offset = {-offset.x, -offset.y}};
}

/* The most that the linear parts of two planes can differ by in the box. */
INLINED lanes plane_gap(const centre *c, shape size, const witness *a, const witness *b)
{
    lanes gap = splat(0);
    for (size_t v = 0; v <= size.segments; v++) {
        lanes of_a = share_of(a->place, v), of_b = share_of(b->place, v);
        vectors change = {(of_a * a->offset.x) - (of_b * b->offset.x),
                          (of_a * a->offset.y) - (of_b * b->offset.y)};
        gap += most_change(change, spread_point(c->radius[v]));
    }
    return 2.0 * gap;
}

INLINED witness curve_witness(const double *row, const centre *c, shape size)
{
    vectors curve_point;
    farthest_curve_point(row, c, size, &curve_point);
    witness on_edge[HM_MOST_OUTLINE_SEGMENTS];
    lanes distance2[HM_MOST_OUTLINE_SEGMENTS];
    witness found = on_edge[0] = curve_point_on_edge(c, 0, curve_point, &distance2[0]);
    lanes nearest = distance2[0];
    for (size_t e = 1; e < size.segments; e++) {
        on_edge[e] = curve_point_on_edge(c, e, curve_point, &distance2[e]);
        lane_mask nearer = below(distance2[e], nearest);
        nearest = lesser(nearest, distance2[e]);
        found.place = choose(nearer, on_edge[e].place, found.place);
        found.offset = choose_vectors(nearer, on_edge[e].offset, found.offset);
    }
    if (size.segments > 1) {
        found.loss = splat(0);
        for (size_t e = 0; e < size.segments; e++)
            found.loss = greater(found.loss, (nearest - distance2[e]) + on_edge[e].loss +
                                                 plane_gap(c, size, &found, &on_edge[e]));
    }
    found.distance2 = nearest;
    found.least = root(nearest) - c->most_reach;
    return found;
}

/* From the curve's start (end 0) or end (1) to the centre's: |o + m|^2 >= |o|^2 + 2 o.m. */
INLINED witness end_witness(const double *row, const centre *c, shape size, size_t end)
{
    hm_point own = c->centre_point[end * size.segments * size.detail.steps];
    vectors other = end_at(row, size, end), offset = {own.x - other.x, own.y - other.y};
    lanes distance2 = (offset.x * offset.x) + (offset.y * offset.y);
    return (witness){.distance2 = distance2,
                     .least = root(distance2) - c->reach[end * size.segments],
                     .loss = splat(0),
                     .place = splat((double)(end * size.segments)),
                     .offset = offset};
}

/* As for a witness, the squared distance is at least level + 2 offset.m, which is level - range at
 * the lowest. It is also at least `floor2` everywhere, and it is `middle2` at the middle. */
typedef struct {
    lanes level, range, floor2, middle2, place;
    vectors offset;
} plane;

/* While witnesses are gathered, `floor2` is not yet squared. */
INLINED plane first_witness(witness w)
{
    return (plane){.level = w.distance2 - w.loss,
                   .floor2 = w.least,
                   .middle2 = w.distance2,
                   .place = w.place,
                   .offset = w.offset};
}

INLINED void add_witness(plane *found, witness w)
{
    lanes level = w.distance2 - w.loss;
    lane_mask higher = below(found->level, level);
    found->level = greater(level, found->level);
    found->floor2 = greater(w.least, found->floor2);
    found->middle2 = greater(w.distance2, found->middle2);
    found->place = choose(higher, w.place, found->place);
    found->offset = choose_vectors(higher, w.offset, found->offset);
}

/* Two directed segments are as far apart as their starts or their ends. */
INLINED bool ends_decide(shape size)
{
    return size.directed && size.segments == 1 && size.detail.edges == 1;
}

INLINED plane plane_of(const double *row, const centre *c, shape size)
{
    plane found;
    if (ends_decide(size)) {
        found = first_witness(end_witness(row, c, size, 0));
    } else {
        found = first_witness(curve_witness(row, c, size));
        add_witness(&found, centre_witness(row, c, size));
        if (size.directed)
            add_witness(&found, end_witness(row, c, size, 0));
    }
    if (size.directed)
        add_witness(&found, end_witness(row, c, size, 1));
    lanes least = positive(found.floor2);
    found.range = 2.0 * most_change(found.offset, radius_at(c, size, found.place));
    found.floor2 = greater(least * least, found.level - found.range);
    return found;
}

INLINED void place_centre(centre *c, shape size, const double *middle)
{
    size_t steps = size.detail.steps;
    for (size_t e = 0; e < size.segments; e++) {
        const double *ends = middle + (2 * e);
        hm_point from = {ends[0], ends[1]}, to = {ends[2], ends[3]};
        c->edge[e] = hm_edge_between(from, to);
        c->centre_point[e * steps] = from;
        for (size_t i = 1; i < steps; i++)
            c->centre_point[(e * steps) + i] = hm_lerp(from, to, (double)i / (double)steps);
        c->centre_point[(e + 1) * steps] = to;
    }
}

INLINED void set_radii(centre *c, shape size, const double *radius)
{
    c->most_reach = 0;
    for (size_t v = 0; v <= size.segments; v++) {
        c->radius[v] = (hm_point){radius[2 * v], radius[(2 * v) + 1]};
        c->reach[v] = sqrt(hm_dot(c->radius[v], c->radius[v]));
        c->most_reach = hm_max(c->most_reach, c->reach[v]);
    }
    for (size_t e = 0; e < size.segments; e++) {
        double length = c->edge[e].length;
        c->per_length[e] = 1 / hm_max(length, 0x1p-200);
        c->per_least_length[e] = 1 / hm_max(length - c->reach[e] - c->reach[e + 1], 0x1p-200);
    }
}

#endif
