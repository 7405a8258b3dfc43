/* The points are a bottleneck clique: bisection on a threshold, and a depth-first search for l + 1
 * points whose chords all stray farther than that. */
#include "core/certificate/relaxation/floors.h"

#include "core/base/array.h"
#include "core/certificate/kernels/kernels.h"
#include "core/geometry/simplify.h"

enum {
    MOST_POINTS = 64, /* the bits of a set */
    MOST_CORNERS = MOST_POINTS / 2,
    CORNERS_PER_VERTEX = 3, /* of a centre */
    MOST_EDGES = 128,
    BISECTIONS = 10,
    MOST_CLIQUE_STEPS = 1500
};

#define EDGE_WORK 2.0      /* against a chord */
#define SIMPLIFY_WORK 60.0 /* for a vertex */
#define CLIQUE_WORK 4e4

typedef struct {
    size_t count;
    hm_point points[MOST_POINTS];
    double strays[MOST_POINTS][MOST_POINTS]; /* of the chord from an earlier point to a later */
    uint64_t later[MOST_POINTS];             /* those whose chord strays beyond the threshold */
    int steps;
} chords;

/* The corners of the curve, and a point between each two. */
static hm_status choose_points(chords *c, const hm_scaling *scaling, hm_line line, size_t most,
                               hm_error *err)
{
    size_t kept[MOST_CORNERS];
    hm_simplified corners;
    HM_TRY(hm_simplify(line, 0, most, kept, &corners, err));
    c->count = 0;
    for (size_t i = 0; i < corners.count; i++) {
        c->points[c->count++] = hm_to_scaled(scaling, line.points[kept[i]]);
        if (i + 1 == corners.count)
            break;
        size_t sum = kept[i] + kept[i + 1];
        c->points[c->count++] = hm_lerp(hm_to_scaled(scaling, line.points[sum / 2]),
                                        hm_to_scaled(scaling, line.points[(sum + 1) / 2]), 0.5);
    }
    return HM_OK;
}

/* Chords are measured against an outline, less its error. Returns the farthest in `*most`. */
static hm_status measure_chords(chords *c, const hm_scaling *scaling, hm_line line, hm_cpu cpu,
                                double *most, hm_error *err)
{
    size_t kept[MOST_EDGES + 1];
    hm_edge edges[MOST_EDGES];
    hm_simplified outline;
    HM_TRY(hm_simplify(line, 0, MOST_EDGES + 1, kept, &outline, err));
    for (size_t e = 0; e + 1 < outline.count; e++)
        edges[e] = hm_edge_between(hm_to_scaled(scaling, line.points[kept[e]]),
                                   hm_to_scaled(scaling, line.points[kept[e + 1]]));
    double error = (outline.error * scaling->scale * (1 + HM_GEOMETRY_ERROR)) + HM_ROUNDING_MARGIN;
    hm_kernels kernels = HM_FOR_CPU(cpu, hm_kernels)();
    *most = 0;
    for (size_t i = 0; i < c->count; i++)
        for (size_t j = i + 1; j < c->count; j++) {
            c->strays[i][j] =
                sqrt(kernels.chord(c->points[i], c->points[j], edges, outline.count - 1)) - error;
            *most = hm_max(*most, c->strays[i][j]);
        }
    return HM_OK;
}

/* Whether `wanted` of the points in `open` are all joined. It may give up and say no. */
static bool holds_clique(chords *c, uint64_t open, size_t wanted)
{
    for (; wanted > 0 && (size_t)__builtin_popcountll(open) >= wanted && c->steps-- > 0;
         open &= open - 1)
        if (holds_clique(c, open & c->later[__builtin_ctzll(open)], wanted - 1))
            return true;
    return wanted == 0;
}

static bool has_clique(chords *c, double threshold, size_t size)
{
    for (size_t i = 0; i < c->count; i++) {
        c->later[i] = 0;
        for (size_t j = i + 1; j < c->count; j++)
            c->later[i] |= (uint64_t)(c->strays[i][j] >= threshold) << j;
    }
    c->steps = MOST_CLIQUE_STEPS;
    return holds_clique(c, (UINT64_C(1) << c->count) - 1, size);
}

hm_status hm_curve_floor(const hm_scaling *scaling, hm_line line, size_t segments, hm_cpu cpu,
                         hm_budget *budget, double *floor, hm_error *err)
{
    *floor = 0;
    if (line.count <= segments + 1 || segments + 1 >= MOST_POINTS)
        return HM_OK;
    chords c;
    double high;
    HM_TRY(choose_points(&c, scaling, line,
                         hm_min_size(CORNERS_PER_VERTEX * (segments + 1), MOST_CORNERS), err));
    HM_TRY(measure_chords(&c, scaling, line, cpu, &high, err));
    double chord_count = (double)(c.count * c.count) / 2;
    hm_budget_spend(budget,
                    (SIMPLIFY_WORK * (double)line.count) + CLIQUE_WORK +
                        (EDGE_WORK * chord_count * (double)hm_min_size(line.count, MOST_EDGES)));
    if (!has_clique(&c, HM_ROUNDING_MARGIN, segments + 1))
        return HM_OK;
    /* The threshold falls by halves until it holds, and is then bisected. */
    double low = high;
    while (low > HM_ROUNDING_MARGIN && !has_clique(&c, low, segments + 1)) {
        high = low;
        low /= 2;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        *(has_clique(&c, middle, segments + 1) ? &low : &high) = middle;
    }
    *floor = low / 2;
    return HM_OK;
}
