/* Greedy forward selection with exchanges, on a sample of the curves. It raises the cost of the
 * present clusters under the distance max over the chosen features f of |f(p) - f(c)|. The
 * relaxation is free to move a centre's features, so f(c) is taken to be the cluster's mean. Random
 * landmarks are followed by a few generations of new ones near the best. */
#include "core/certificate/relaxation/feature_choice.h"

#include "core/base/array.h"
#include "core/base/random.h"

#include <float.h>
#include <string.h>

enum {
    DIRECTIONS = 48,
    END_DIRECTIONS = 8,  /* over half a turn, for the start and for the end */
    FIRST_OPTIONS = 144, /* the directions, then landmarks */
    GENERATIONS = 4,
    OFFSPRING = 28, /* in each */
    PARENTS = 7,
    OPTIONS = FIRST_OPTIONS + (GENERATIONS * OFFSPRING),
    FIRST_OF_MANY = 16, /* are directions, which serve centres anywhere */
    MOST_SAMPLES = 1000,
    MOST_PAIRS = 200000, /* of a sample and a centre */
    NEIGHBOURS = 4,      /* nearest centres that are kept for a sample */
    THINNED_VERTICES = 24,
    STRIDE = 8 /* samples whose sums are independent */
};

/* In sizes of a centre: the most that a landmark lies from its vertex, and moves from its parent.
 */
#define LANDMARK_SCATTER 0.8
#define FIRST_MUTATION 0.15
#define MUTATION_DECAY 0.7
/* Landmarks fit the present clusters better than they fit others. They are used only if they leave
 * less than this share of the gap that directions leave. */
#define LANDMARK_GAP 0.85
#define OPTION_WORK 0.5 /* for an option and a pair */

typedef struct {
    hm_point points[THINNED_VERTICES];
    size_t count;
    double weight, value; /* the value is of the option in hand */
    size_t neighbours[NEIGHBOURS];
    bool outlier;
} sample;

typedef struct {
    const hm_scaling *scaling;
    hm_budget *budget;
    hm_curves centres;
    double cut2; /* scaled; a curve farther than this is an outlier */
    hm_random random;
    hm_feature options[OPTIONS];
    double sizes[OPTIONS]; /* of the centre that a landmark began at */
    size_t option_count, direction_count;
    sample *samples;
    size_t sample_count, row; /* the same rounded up to the stride */
    double *centre_values;    /* for each centre and first option */
    double *means;            /* for each centre, a weighted sum and a weight */
    float *costs;             /* for each option, neighbour and sample */
    float *so_far; /* for each neighbour and sample: the largest among the chosen options */
} chooser;

static void add_directions(chooser *c, hm_feature_kind kind, size_t count, double turn)
{
    for (size_t i = 0; i < count; i++) {
        double angle = turn * (double)i / (double)count, length = 1 - (4 * DBL_EPSILON);
        c->options[c->option_count++] =
            (hm_feature){kind, {length * cos(angle), length * sin(angle)}};
    }
    c->direction_count = c->option_count;
}

static void add_landmark(chooser *c, hm_point near, double size, double scatter)
{
    near.x += size * scatter * ((2 * hm_random_uniform(&c->random)) - 1);
    near.y += size * scatter * ((2 * hm_random_uniform(&c->random)) - 1);
    c->sizes[c->option_count] = size;
    c->options[c->option_count++] =
        (hm_feature){HM_LANDMARK,
                     {hm_clamp(near.x, -HM_SCALED_DIAMETER, HM_SCALED_DIAMETER),
                      hm_clamp(near.y, -HM_SCALED_DIAMETER, HM_SCALED_DIAMETER)}};
}

static void list_options(chooser *c, bool landmarks)
{
    add_directions(c, HM_SUPPORT, DIRECTIONS, 2 * M_PI);
    if (c->scaling->directed) {
        add_directions(c, HM_START, END_DIRECTIONS, M_PI);
        add_directions(c, HM_END, END_DIRECTIONS, M_PI);
    }
    while (landmarks && c->option_count < FIRST_OPTIONS) {
        hm_line centre = hm_line_at(&c->centres, hm_random_below(&c->random, c->centres.count));
        hm_box box = hm_line_box(centre);
        hm_point vertex = centre.points[hm_random_below(&c->random, centre.count)];
        double spread = hm_random_uniform(&c->random);
        add_landmark(c, hm_to_scaled(c->scaling, vertex),
                     sqrt(hm_distance2(box.low, box.high)) * c->scaling->scale,
                     LANDMARK_SCATTER * spread * spread);
    }
}

static double value_of(const chooser *c, size_t option, hm_line line)
{
    return hm_feature_of(&c->options[option], c->scaling, line);
}

/* By every second option. */
static void find_neighbours(const chooser *c, sample *s)
{
    double values[FIRST_OPTIONS], distances[NEIGHBOURS] = {0};
    for (size_t option = 0; option < c->option_count; option += 2)
        values[option] = value_of(c, option, (hm_line){s->points, s->count});
    for (size_t centre = 0; centre < c->centres.count; centre++) {
        double distance = 0;
        for (size_t option = 0; option < c->option_count; option += 2)
            distance = hm_max(distance, fabs(values[option] -
                                             c->centre_values[(centre * FIRST_OPTIONS) + option]));
        size_t at = hm_min_size(centre, NEIGHBOURS);
        for (; at > 0 && distance < distances[at - 1]; at--)
            if (at < NEIGHBOURS) {
                distances[at] = distances[at - 1];
                s->neighbours[at] = s->neighbours[at - 1];
            }
        if (at < NEIGHBOURS) {
            distances[at] = distance;
            s->neighbours[at] = centre;
        }
    }
    for (size_t at = c->centres.count; at < NEIGHBOURS; at++)
        s->neighbours[at] = s->neighbours[0];
    s->outlier = distances[0] * distances[0] > c->cut2;
    hm_budget_spend(c->budget,
                    OPTION_WORK * (double)(c->option_count * (c->centres.count + s->count)));
}

static void draw_samples(chooser *c)
{
    for (size_t i = 0; i < c->centres.count; i++)
        for (size_t option = 0; option < c->option_count; option += 2)
            c->centre_values[(i * FIRST_OPTIONS) + option] =
                value_of(c, option, hm_line_at(&c->centres, i));
    const hm_curves *curves = c->scaling->curves;
    for (size_t i = 0; i < c->sample_count && !c->budget->over; i++) {
        size_t curve = i * curves->count / c->sample_count;
        hm_line line = hm_line_at(curves, curve);
        sample *s = &c->samples[i];
        s->count = hm_min_size(line.count, THINNED_VERTICES);
        for (size_t v = 0; v < s->count; v++)
            s->points[v] = line.points[v * (line.count - 1) / hm_max_size(s->count - 1, 1)];
        s->weight = hm_scaled_weight(c->scaling, curve);
        find_neighbours(c, s);
    }
}

static void measure_option(chooser *c, size_t option)
{
    if (c->budget->over)
        return;
    memset(c->means, 0, 2 * c->centres.count * sizeof *c->means);
    size_t vertices = 0;
    for (sample *s = c->samples; s < c->samples + c->sample_count; s++) {
        s->value = value_of(c, option, (hm_line){s->points, s->count});
        c->means[2 * s->neighbours[0]] += s->outlier ? 0 : s->weight * s->value;
        c->means[(2 * s->neighbours[0]) + 1] += s->outlier ? 0 : s->weight;
        vertices += s->count;
    }
    for (size_t i = 0; i < c->centres.count; i++) {
        double *mean = c->means + (2 * i);
        *mean = mean[1] > 0 ? *mean / mean[1] : value_of(c, option, hm_line_at(&c->centres, i));
    }
    float *costs = c->costs + (option * NEIGHBOURS * c->row);
    for (size_t rank = 0; rank < NEIGHBOURS; rank++)
        for (size_t i = 0; i < c->sample_count; i++) {
            const sample *s = &c->samples[i];
            double gap = s->value - c->means[2 * s->neighbours[rank]];
            costs[(rank * c->row) + i] =
                (float)hm_max(s->weight * hm_min(gap * gap, c->cut2), FLT_MIN);
        }
    hm_budget_spend(c->budget, HM_FEATURE_WORK * (double)(vertices + (2 * c->sample_count)));
}

static float greater_of(float a, float b)
{
    return a > b ? a : b;
}

static double cost_with(const chooser *c, size_t option)
{
    const float *costs = c->costs + (option * NEIGHBOURS * c->row);
    float least[MOST_SAMPLES], sums[STRIDE] = {0};
    for (size_t i = 0; i < c->row; i++)
        least[i] = greater_of(costs[i], c->so_far[i]);
    for (size_t at = c->row; at < NEIGHBOURS * c->row; at += c->row)
        for (size_t i = 0; i < c->row; i++) {
            float cost = greater_of(costs[at + i], c->so_far[at + i]);
            least[i] = cost < least[i] ? cost : least[i];
        }
    for (size_t first = 0; first + STRIDE <= c->row; first += STRIDE)
        for (size_t i = 0; i < STRIDE; i++)
            sums[i] += least[first + i];
    double sum = 0;
    for (size_t i = 0; i < STRIDE; i++)
        sum += sums[i];
    return sum;
}

/* Puts at `place` the one of the first `options` that does most beside the other chosen ones, and
 * returns the cost. */
static double choose_best(chooser *c, size_t options, size_t *chosen, size_t count, size_t place)
{
    size_t size = NEIGHBOURS * c->row;
    memset(c->so_far, 0, size * sizeof *c->so_far);
    for (size_t i = 0; i < count; i++)
        for (size_t at = 0; at < size && i != place; at++)
            c->so_far[at] = greater_of(c->costs[(chosen[i] * size) + at], c->so_far[at]);
    double best = -1;
    for (size_t option = 0; option < options; option++) {
        double cost = cost_with(c, option);
        if (cost > best) {
            best = cost;
            chosen[place] = option;
        }
    }
    hm_budget_spend(c->budget, OPTION_WORK * (double)((options + count) * c->row));
    return best;
}

/* Grows the choice from `known` to `count` options, and then makes each afresh. */
static double grow_choice(chooser *c, size_t options, size_t *chosen, size_t known, size_t count)
{
    double cost = 0;
    for (; known < count; known++)
        choose_best(c, options, chosen, known + 1, known);
    for (size_t place = 0; place < count; place++)
        cost = choose_best(c, options, chosen, count, place);
    return cost;
}

static void breed_landmarks(chooser *c)
{
    size_t chosen[PARENTS] = {0};
    double mutation = FIRST_MUTATION;
    for (size_t generation = 0; generation < GENERATIONS; generation++) {
        grow_choice(c, c->option_count, chosen, generation ? PARENTS : 0, PARENTS);
        for (size_t i = 0; i < OFFSPRING; i++) {
            size_t parent = chosen[i % PARENTS];
            if (parent < c->direction_count)
                continue;
            add_landmark(c, c->options[parent].at, c->sizes[parent], mutation);
            measure_option(c, c->option_count - 1);
        }
        mutation *= MUTATION_DECAY;
    }
}

static void choose_sets(chooser *c, hm_feature_sets *sets)
{
    size_t many[HM_PAIR_FEATURES] = {0}, plain[HM_MOST_FEATURES] = {0},
           mixed[HM_MOST_FEATURES] = {0};
    double full = 0;
    for (size_t i = 0; i < HM_PAIR_FEATURES; i++) {
        full = choose_best(c, i < FIRST_OF_MANY ? c->direction_count : c->option_count, many, i + 1,
                           i);
        sets->many[i] = c->options[many[i]];
    }
    for (size_t set = 0, known = 0; set < HM_FEATURE_SETS; known = hm_feature_set_size(set++)) {
        size_t count = hm_feature_set_size(set);
        double cost = grow_choice(c, c->direction_count, plain, known, count);
        double mixed_cost = c->option_count > c->direction_count
                                ? grow_choice(c, c->option_count, mixed, known, count)
                                : 0;
        bool landmarks = mixed_cost > cost && full - mixed_cost < LANDMARK_GAP * (full - cost);
        sets->costs[set] = landmarks ? mixed_cost : cost;
        for (size_t place = 0; place < count; place++)
            sets->features[set][place] = c->options[(landmarks ? mixed : plain)[place]];
    }
}

hm_status hm_choose_features(const hm_scaling *scaling, const hm_solution *solution, bool thorough,
                             uint64_t seed, hm_budget *budget, hm_feature_sets *sets, hm_error *err)
{
    size_t k = solution->centres.count;
    size_t samples =
        hm_min_size(hm_min_size(scaling->curves->count, thorough ? MOST_SAMPLES : MOST_SAMPLES / 4),
                    (MOST_PAIRS / k) + 1);
    size_t row = (samples + STRIDE - 1) / STRIDE * STRIDE;
    chooser c = {.scaling = scaling,
                 .budget = budget,
                 .centres = hm_batch_view(&solution->centres),
                 .cut2 = hm_scaled_cut2(scaling, solution),
                 .random = {seed},
                 .samples = HM_NEW(sample, samples),
                 .sample_count = samples,
                 .row = row,
                 .centre_values = HM_NEW(double, (k * FIRST_OPTIONS)),
                 .means = HM_NEW(double, 2 * k),
                 .costs = HM_NEW(float, (row * OPTIONS * NEIGHBOURS)),
                 .so_far = HM_NEW(float, (row * NEIGHBOURS))};
    bool complete = c.samples && c.centre_values && c.means && c.costs && c.so_far;
    if (complete) {
        list_options(&c, thorough);
        draw_samples(&c);
        for (size_t option = 0; option < c.option_count; option++)
            measure_option(&c, option);
        if (thorough)
            breed_landmarks(&c);
        choose_sets(&c, sets);
    }
    free(c.samples);
    free(c.centre_values);
    free(c.means);
    free(c.costs);
    free(c.so_far);
    return complete ? HM_OK : hm_out_of_memory(err);
}
