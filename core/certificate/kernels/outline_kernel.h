/* Bounds the gain over a box of centres' vertices, to second order, by adding up the hinges of the
 * curves' planes. See docs/methods/guarantees.md. */
#ifndef HM_CERTIFICATE_KERNELS_OUTLINE_KERNEL_H
#define HM_CERTIFICATE_KERNELS_OUTLINE_KERNEL_H

#include "core/certificate/kernels/planes.h"

/* A segment's box has few enough corners to try them all. Corner i is high in side j if bit j is
 * set. Slopes come from the differences between corners, which needs sides of some length. */
enum { SIDES = 4, CORNERS = 1 << SIDES };
#define LEAST_CORNER_RADIUS 0x1p-36

enum { BATCH = 8 }; /* blocks whose planes are found before any is added, which hides latency */

typedef struct {
    slot_sums gain, constant_bound;
    slot_sums level, weight, gradient[2 * MOST_VERTICES]; /* of the chords */
    slot_sums corner[CORNERS];
} outline_sums;

/* One curve's term: at most max(0, base - 2 offset.m), where the plane is not worse than `most`. */
typedef struct {
    lanes weight, base, most;
    lane_mask tilted;
} term;

INLINED void add_chord(const plane *p, term t, shape size, size_t part, outline_sums *sums)
{
    lanes top = t.base + p->range, slope = chord_slope(top, 2.0 * p->range);
    lanes share = choose(t.tilted, t.weight * slope, splat(0));
    sums->level.part[part] +=
        t.weight * choose(t.tilted, positive(top - (slope * p->range)), t.most);
    sums->weight.part[part] += t.weight * slope;
    for (size_t v = 0; v <= size.segments; v++) {
        sums->gradient[2 * v].part[part] += share * share_of(p->place, v) * p->offset.x;
        sums->gradient[(2 * v) + 1].part[part] += share * share_of(p->place, v) * p->offset.y;
    }
}

/* What an end adds to the term at the four corners of its own box, on top of `base`. */
INLINED void move_end(const plane *p, lanes share, hm_point radius, lanes base, lanes *values)
{
    lanes x = share * (p->offset.x * radius.x), y = share * (p->offset.y * radius.y);
    values[0] = base + (y + x);
    values[1] = base + (y - x);
    values[2] = base - (y - x);
    values[3] = base - (y + x);
}

INLINED void add_corners(const plane *p, term t, const centre *c, size_t part, outline_sums *sums)
{
    lanes share = choose(t.tilted, t.weight + t.weight, splat(0)), first[SIDES], last[SIDES];
    move_end(p, share * (1.0 - p->place), c->radius[0], t.weight * choose(t.tilted, t.base, t.most),
             first);
    move_end(p, share * p->place, c->radius[1], splat(0), last);
    for (size_t i = 0; i < CORNERS; i++)
        sums->corner[i].part[part] += positive(first[i % SIDES] + last[i / SIDES]);
}

/* Returns whether any of these curves can gain in the box. */
INLINED bool add_plane(const plane *p, lanes multiplier, lanes weight, const centre *c, shape size,
                       bool by_corners, size_t part, outline_sums *sums)
{
    term t = {
        .weight = weight, .base = multiplier - p->level, .most = positive(multiplier - p->floor2)};
    t.tilted = below(positive(greater(t.base, 0.5 * (t.base + p->range))), t.most);
    sums->gain.part[part] += weight * positive(multiplier - p->middle2);
    sums->constant_bound.part[part] += weight * t.most;
    if (by_corners)
        add_corners(p, t, c, part, sums);
    else
        add_chord(p, t, size, part, sums);
    return any(below(splat(0), t.most));
}

INLINED void answer_by_chords(const outline_sums *sums, shape size, hm_probe *probe)
{
    for (size_t j = 0; j < 2 * (size.segments + 1); j++)
        probe->slope[j] = -2 * total(&sums->gradient[j]);
    probe->weight = total(&sums->weight);
    probe->level = total(&sums->level);
}

/* The sum of hinges is convex, so a plane above it at the corners is above it throughout. */
INLINED void answer_by_corners(const outline_sums *sums, hm_probe *probe)
{
    double values[CORNERS], rises[SIDES] = {0}, highest = 0;
    for (size_t i = 0; i < CORNERS; i++) {
        values[i] = total(&sums->corner[i]);
        highest = hm_max(highest, values[i]);
        for (size_t j = 0; j < SIDES; j++)
            rises[j] += (i >> j & 1 ? values[i] : -values[i]) / CORNERS;
    }
    probe->level = probe->weight = 0;
    for (size_t i = 0; i < CORNERS; i++) {
        for (size_t j = 0; j < SIDES; j++)
            values[i] -= i >> j & 1 ? rises[j] : -rises[j];
        probe->level = hm_max(probe->level, values[i]);
    }
    for (size_t j = 0; j < SIDES; j++)
        probe->slope[j] = rises[j] / probe->radius[j];
    probe->constant_bound = hm_min(probe->constant_bound, highest);
}

INLINED void bound_outlines_of(const hm_space *space, shape size, bool by_corners, hm_probe *probe)
{
    centre c;
    place_centre(&c, size, probe->middle);
    set_radii(&c, size, probe->radius);
    outline_sums sums = {0};
    size_t live = 0;
    for (size_t first = 0; first < probe->count; first += BATCH) {
        size_t count = hm_min_size(BATCH, probe->count - first), slots[BATCH];
        plane planes[BATCH][PARTS];
        for (size_t i = 0; i < count; i++) {
            slots[i] = (size_t)probe->blocks[first + i] * HM_BLOCK_SLOTS;
            for (size_t part = 0; part < PARTS; part++)
                planes[i][part] =
                    plane_of(hm_space_row(space, slots[i]) + (part * LANES), &c, size);
        }
        for (size_t i = 0; i < count; i++) {
            bool can_gain = false;
            for (size_t part = 0, slot = slots[i]; part < PARTS; part++, slot += LANES)
                can_gain |=
                    add_plane(&planes[i][part], load(probe->multipliers + slot),
                              load(space->weights + slot), &c, size, by_corners, part, &sums);
            hm_probe_keep(probe, first + i, &live, can_gain);
        }
    }
    probe->count = live;
    probe->gain = total(&sums.gain);
    probe->constant_bound = total(&sums.constant_bound);
    if (by_corners)
        answer_by_corners(&sums, probe);
    else
        answer_by_chords(&sums, size, probe);
}

static void bound_outlines(const hm_space *space, hm_probe *probe)
{
    bool directed = space->scaling->directed;
    shape segments_only = {1, {.curve_points = 2, .edges = 1, .steps = 1}, directed};
    size_t segments = (space->dimensions / 2) - 1;
    const double *radius = probe->radius;
    bool by_corners = segments == 1 && hm_min(hm_min(radius[0], radius[1]),
                                              hm_min(radius[2], radius[3])) > LEAST_CORNER_RADIUS;
    if (space->exact && by_corners)
        bound_outlines_of(space, segments_only, true, probe);
    else if (space->exact)
        bound_outlines_of(space, segments_only, false, probe);
    else if (segments == 1)
        bound_outlines_of(space, (shape){1, space->detail, directed}, by_corners, probe);
    else if (segments == 2)
        bound_outlines_of(space, (shape){2, space->detail, directed}, false, probe);
    else
        bound_outlines_of(space, (shape){HM_MOST_OUTLINE_SEGMENTS, space->detail, directed}, false,
                          probe);
}

static void measure_outlines(const hm_space *space, const double *point, size_t block,
                             double *distances2)
{
    shape size = {(space->dimensions / 2) - 1, space->detail, space->scaling->directed};
    centre c = {0};
    place_centre(&c, size, point);
    for (size_t lane = 0; lane < HM_BLOCK_SLOTS; lane += LANES) {
        const double *row = hm_space_row(space, (block * HM_BLOCK_SLOTS) + lane);
        vectors farthest;
        lanes place;
        lanes clear =
            positive(root(farthest_centre_point(row, &c, size, &farthest, &place)) - field(row, 0));
        lanes distance2 = greater(clear * clear, farthest_curve_point(row, &c, size, &farthest));
        for (size_t end = 0; size.directed && end < 2; end++)
            distance2 = greater(distance2, end_witness(row, &c, size, end).distance2);
        store(distances2 + lane, distance2);
    }
}

#endif
