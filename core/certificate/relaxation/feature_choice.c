/* Greedy forward selection with exchanges. It raises the cost of the present centres under the
 * distance max over the chosen features f of |f(p) - f(c)|. */
#include "core/certificate/relaxation/feature_choice.h"

#include "core/base/array.h"
#include "core/base/random.h"

#include <float.h>
#include <string.h>

enum {
    DIRECTIONS = 48,
    END_DIRECTIONS = 8, /* over half a turn, for the start and for the end */
    OPTIONS = 160,      /* the directions, then landmarks */
    MOST_SAMPLES = 1000,
    MOST_PAIRS = 200000, /* of a sample and a centre */
    NEIGHBOURS = 4,      /* nearest centres that are kept for a sample */
    THINNED_VERTICES = 24
};

#define LANDMARK_SCATTER 1.0 /* around a centre's vertex, at most, in sizes of that centre */
/* Landmarks fit the present centres better than they fit others, and so overstate the bound. They
 * are used only if they leave less than this share of the gap that directions leave. */
#define LANDMARK_GAP 0.7
#define OPTION_WORK 0.5 /* for an option and a pair */

typedef struct {
    const hm_scaling *scaling;
    hm_budget *budget;
    hm_feature options[OPTIONS];
    size_t direction_count;
    double cut2;         /* scaled; a curve farther than this is an outlier */
    size_t option_count; /* that may be chosen */
    size_t samples;
    double *centre_values; /* for each centre and option */
    float *costs;          /* for each option, neighbour and sample */
    float *so_far;         /* for each neighbour and sample: the largest among the chosen options */
} chooser;

static void add_directions(chooser *c, hm_feature_kind kind, size_t count, double turn)
{
    for (size_t i = 0; i < count; i++) {
        double angle = turn * (double)i / (double)count, length = 1 - (4 * DBL_EPSILON);
        c->options[c->direction_count++] =
            (hm_feature){kind, {length * cos(angle), length * sin(angle)}};
    }
}

static void list_options(chooser *c, const hm_curves *centres, uint64_t seed)
{
    add_directions(c, HM_SUPPORT, DIRECTIONS, 2 * M_PI);
    if (c->scaling->directed) {
        add_directions(c, HM_START, END_DIRECTIONS, M_PI);
        add_directions(c, HM_END, END_DIRECTIONS, M_PI);
    }
    hm_random random = {seed};
    for (size_t i = c->direction_count; i < OPTIONS; i++) {
        hm_line centre = hm_line_at(centres, hm_random_below(&random, centres->count));
        hm_box box = hm_line_box(centre);
        double scatter = LANDMARK_SCATTER * hm_random_uniform(&random) *
                         sqrt(hm_distance2(box.low, box.high)) * c->scaling->scale;
        hm_point at =
            hm_to_scaled(c->scaling, centre.points[hm_random_below(&random, centre.count)]);
        at.x += scatter * ((2 * hm_random_uniform(&random)) - 1);
        at.y += scatter * ((2 * hm_random_uniform(&random)) - 1);
        c->options[i] = (hm_feature){HM_LANDMARK,
                                     {hm_clamp(at.x, -HM_SCALED_DIAMETER, HM_SCALED_DIAMETER),
                                      hm_clamp(at.y, -HM_SCALED_DIAMETER, HM_SCALED_DIAMETER)}};
    }
}

/* Every option's value for a thinned copy of the line. */
static void option_values(const chooser *c, hm_line line, double *values)
{
    hm_point points[THINNED_VERTICES];
    hm_line thinned = {points, hm_min_size(line.count, THINNED_VERTICES)};
    for (size_t i = 0; i < thinned.count; i++)
        points[i] = line.points[i * (line.count - 1) / hm_max_size(thinned.count - 1, 1)];
    for (size_t option = 0; option < OPTIONS; option++)
        values[option] = hm_feature_of(&c->options[option], c->scaling, thinned);
    hm_budget_spend(c->budget, HM_FEATURE_WORK * OPTIONS * (double)thinned.count);
}

static void find_neighbours(const chooser *c, const double *values, size_t centres,
                            size_t *neighbours)
{
    double distances[NEIGHBOURS];
    for (size_t centre = 0; centre < centres; centre++) {
        double distance = 0;
        for (size_t option = 0; option < OPTIONS; option += 2)
            distance = hm_max(distance,
                              fabs(values[option] - c->centre_values[(centre * OPTIONS) + option]));
        size_t at = hm_min_size(centre, NEIGHBOURS);
        for (; at > 0 && distance < distances[at - 1]; at--)
            if (at < NEIGHBOURS) {
                distances[at] = distances[at - 1];
                neighbours[at] = neighbours[at - 1];
            }
        if (at < NEIGHBOURS) {
            distances[at] = distance;
            neighbours[at] = centre;
        }
    }
    for (size_t at = centres; at < NEIGHBOURS; at++)
        neighbours[at] = neighbours[0];
    hm_budget_spend(c->budget, OPTION_WORK * OPTIONS * (double)centres);
}

static void measure_samples(chooser *c, const hm_curves *centres)
{
    for (size_t i = 0; i < centres->count; i++)
        option_values(c, hm_line_at(centres, i), c->centre_values + (i * OPTIONS));
    const hm_curves *curves = c->scaling->curves;
    for (size_t sample = 0; sample < c->samples && !c->budget->over; sample++) {
        size_t curve = sample * curves->count / c->samples, neighbours[NEIGHBOURS] = {0};
        double values[OPTIONS], weight = hm_scaled_weight(c->scaling, curve);
        option_values(c, hm_line_at(curves, curve), values);
        find_neighbours(c, values, centres->count, neighbours);
        for (size_t option = 0; option < OPTIONS; option++)
            for (size_t neighbour = 0; neighbour < NEIGHBOURS; neighbour++) {
                double gap =
                    values[option] - c->centre_values[(neighbours[neighbour] * OPTIONS) + option];
                c->costs[(((option * NEIGHBOURS) + neighbour) * c->samples) + sample] =
                    (float)hm_max(weight * hm_min(gap * gap, c->cut2), FLT_MIN);
            }
    }
}

static double cost_with(const chooser *c, size_t option)
{
    const float *costs = c->costs + (option * NEIGHBOURS * c->samples);
    double sum = 0;
    for (size_t sample = 0; sample < c->samples; sample++) {
        float least = FLT_MAX;
        for (size_t neighbour = 0; neighbour < NEIGHBOURS; neighbour++) {
            size_t at = (neighbour * c->samples) + sample;
            float cost = costs[at] > c->so_far[at] ? costs[at] : c->so_far[at];
            least = cost < least ? cost : least;
        }
        sum += least;
    }
    return sum;
}

/* Puts at `place` the option that does most beside the other chosen ones, and returns the cost. */
static double choose_best(chooser *c, size_t *chosen, size_t count, size_t place)
{
    size_t size = NEIGHBOURS * c->samples;
    for (size_t at = 0; at < size; at++) {
        float most = 0;
        for (size_t i = 0; i < count; i++)
            if (i != place && c->costs[(chosen[i] * size) + at] > most)
                most = c->costs[(chosen[i] * size) + at];
        c->so_far[at] = most;
    }
    double best = -1;
    for (size_t option = 0; option < c->option_count; option++) {
        double cost = cost_with(c, option);
        if (cost > best) {
            best = cost;
            chosen[place] = option;
        }
    }
    hm_budget_spend(c->budget, OPTION_WORK * (double)(c->option_count * c->samples));
    return best;
}

/* Each set grows out of the last, and then each of its features is chosen afresh. */
static void grow_sets(chooser *c, size_t option_count, hm_feature_sets *sets, double *costs)
{
    size_t chosen[HM_MOST_FEATURES], count = 0;
    c->option_count = option_count;
    for (size_t set = 0; set < HM_FEATURE_SETS; set++) {
        for (; count < hm_feature_set_size(set); count++)
            choose_best(c, chosen, count + 1, count);
        for (size_t place = 0; place < count; place++)
            costs[set] = choose_best(c, chosen, count, place);
        for (size_t place = 0; place < count; place++)
            sets->features[set][place] = c->options[chosen[place]];
    }
}

static void choose_sets(chooser *c, hm_feature_sets *sets)
{
    size_t all[OPTIONS];
    for (size_t option = 0; option < OPTIONS; option++)
        all[option] = option;
    c->option_count = 1;
    double full = choose_best(c, all, OPTIONS, 0);
    hm_feature_sets mixed;
    double costs[HM_FEATURE_SETS], mixed_costs[HM_FEATURE_SETS];
    grow_sets(c, c->direction_count, sets, costs);
    grow_sets(c, OPTIONS, &mixed, mixed_costs);
    for (size_t set = 0; set < HM_FEATURE_SETS; set++)
        if (full - mixed_costs[set] < LANDMARK_GAP * (full - costs[set]))
            memcpy(sets->features[set], mixed.features[set], sizeof mixed.features[set]);
}

hm_status hm_choose_features(const hm_scaling *scaling, const hm_solution *solution, uint64_t seed,
                             hm_budget *budget, hm_feature_sets *sets, hm_error *err)
{
    hm_curves view = hm_batch_view(&solution->centres);
    const hm_curves *centres = &view;
    size_t samples = hm_min_size(hm_min_size(scaling->curves->count, MOST_SAMPLES),
                                 (MOST_PAIRS / centres->count) + 1);
    chooser c = {.scaling = scaling,
                 .budget = budget,
                 .cut2 = scaling->trim > 0 ? solution->cut2 * scaling->scale * scaling->scale
                                           : INFINITY,
                 .samples = samples,
                 .centre_values = HM_NEW(double, (centres->count * OPTIONS)),
                 .costs = HM_NEW(float, (samples * OPTIONS * NEIGHBOURS)),
                 .so_far = HM_NEW(float, (samples * NEIGHBOURS))};
    bool complete = c.centre_values && c.costs && c.so_far;
    if (complete) {
        list_options(&c, centres, seed);
        measure_samples(&c, centres);
        choose_sets(&c, sets);
    }
    free(c.centre_values);
    free(c.costs);
    free(c.so_far);
    return complete ? HM_OK : hm_out_of_memory(err);
}
