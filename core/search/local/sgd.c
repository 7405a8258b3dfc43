/* Minibatch stochastic gradient descent with Adam (Kingma and Ba, 2015) on one centre c, of
 *     f(c) = sum over curves p of w(p) min(d(p, c)^2, limit(p)^2). */
#include "core/search/local/sgd.h"

#include "core/base/assert.h"
#include "core/geometry/point.h"
#include "core/search/local/curvature.h"
#include "core/search/local/deviation.h"

#include <float.h>
#include <string.h>

/* How much of the running means of the gradient and its square is kept at each step. */
static const double FIRST_MOMENT_DECAY = 0.55;
static const double SECOND_MOMENT_DECAY = 0.97;
/* The share of the mean second moment that each vertex gets, so that a seldom pulled one does not
 * leap. */
static const double SECOND_MOMENT_FLOOR = 0.05;
/* A curve of more than this many times the mean weight is visited several times a pass. */
static const double HEAVY = 2;
static const double GOLDEN_SHARE = 0.382;
static const double SMOOTHING_SHARE = 0.1;
/* A pass is shuffled in this many runs, of at least so many slots. */
enum { RUNS = 8, SHORTEST_RUN = 3 * HM_BLOCK };
/* The gradient of the deviation is taken on one curve, once in so many steps. */
enum { DEVIATION_PERIOD = 3 };
enum { FEWEST_STEPS = 8, WORK_PER_STEP = 80, WORK_PER_VERTEX = 4 };

/* Draws a neighbourhood's curves in blocks, each curve once a pass. */
typedef struct {
    uint32_t *slots; /* indices into the neighbourhood */
    const double *weights;
    size_t count, blocks;
    size_t drawn, next_block, stride;
    double unit; /* the most weight on one slot */
} sampler;

/* Adam's first and second moments, with one step length for both coordinates of a vertex. */
typedef struct {
    hm_point gradient, first;
    double second;
} vertex_moments;

static size_t slots_for(double weight, double unit)
{
    return weight <= unit ? 1 : (size_t)ceil(weight / unit);
}

static sampler make_sampler(const hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood)
{
    const double *weights = neighbourhood->weights;
    double total = 0;
    for (size_t i = 0; i < neighbourhood->count; i++)
        total += weights[neighbourhood->queries[i].curve];
    sampler made = {.slots = evaluator->curves,
                    .weights = weights,
                    .unit = neighbourhood->count <= HM_BLOCK
                                ? total
                                : HEAVY * total / (double)neighbourhood->count};
    for (uint32_t i = 0; i < neighbourhood->count; i++)
        for (size_t n = slots_for(weights[neighbourhood->queries[i].curve], made.unit); n > 0; n--)
            made.slots[made.count++] = i;
    HM_ASSERT(made.count <= 2 * evaluator->set->count);
    made.blocks = (made.count + HM_BLOCK - 1) / HM_BLOCK;
    return made;
}

static void shuffle(uint32_t *slots, size_t count, hm_random *random)
{
    for (size_t i = count; i > 1; i--) {
        size_t other = hm_random_below(random, i);
        uint32_t slot = slots[other];
        slots[other] = slots[i - 1];
        slots[i - 1] = slot;
    }
}

static size_t common_divisor(size_t a, size_t b)
{
    while (b > 0) {
        size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Slots mix only with those near them, so the curves of a block have about as many vertices. The
 * blocks are then visited in long strides, so short and long curves alternate. */
static void start_pass(sampler *batches, hm_random *random)
{
    size_t run = hm_max_size(SHORTEST_RUN, batches->count / RUNS);
    for (size_t first = 0; first < batches->count; first += run)
        shuffle(batches->slots + first, hm_min_size(run, batches->count - first), random);
    batches->stride = (size_t)(GOLDEN_SHARE * (double)batches->blocks) + 1;
    while (common_divisor(batches->stride, batches->blocks) > 1)
        batches->stride++;
    batches->next_block = hm_random_below(random, batches->blocks);
}

static size_t next_minibatch(sampler *batches, const hm_neighbourhood *neighbourhood,
                             hm_random *random, hm_query *minibatch)
{
    if (batches->drawn++ % batches->blocks == 0)
        start_pass(batches, random);
    size_t block = batches->next_block;
    batches->next_block = (block + batches->stride) % batches->blocks;
    size_t first = block * batches->count / batches->blocks;
    size_t count = (block + 1) * batches->count / batches->blocks - first;
    for (size_t i = 0; i < count; i++)
        minibatch[i] = neighbourhood->queries[batches->slots[first + i]];
    return count;
}

/* Splits a position on a shape into an edge and the share of it. */
static size_t edge_at(const hm_shape *shape, float position, double *share)
{
    size_t edge = hm_min_size((size_t)(int)position, shape->count - 2);
    *share = position - (double)edge;
    return edge;
}

static void add_gradients(hm_evaluator *evaluator, const hm_query *minibatch, size_t count,
                          const sampler *batches, const hm_shape *shape, vertex_moments *moments)
{
    hm_block_answer answer;
    hm_evaluator_contacts(evaluator, hm_shape_line(shape), minibatch, count, &answer);
    for (size_t lane = 0; lane < count; lane++) {
        if (!(answer.distances2[lane] < minibatch[lane].limit2))
            continue;
        double weight = batches->weights[minibatch[lane].curve] / batches->unit;
        if (weight > 1)
            weight /= ceil(weight); /* the share on each of its slots */
        for (const hm_contacts *c = answer.contacts; c < answer.contacts + HM_CONTACTS; c++) {
            if (c->x[lane] == 0 && c->y[lane] == 0)
                continue;
            double share;
            vertex_moments *ends = moments + edge_at(shape, c->position[lane], &share);
            hm_point pull = {weight * c->x[lane], weight * c->y[lane]};
            ends[0].gradient.x += (1 - share) * pull.x;
            ends[0].gradient.y += (1 - share) * pull.y;
            ends[1].gradient.x += share * pull.x;
            ends[1].gradient.y += share * pull.y;
        }
    }
}

double hm_neighbourhood_smoothing(const hm_neighbourhood *neighbourhood, const hm_workset *set)
{
    return hm_max(SMOOTHING_SHARE * neighbourhood->radius / set->scale, HM_LEAST_SMOOTHING);
}

static void add_curvature(const hm_shape *shape, double smoothing, double weight,
                          vertex_moments *moments)
{
    for (size_t i = 1; i + 1 < shape->count; i++) {
        hm_point gradient[3];
        hm_curvature_gradient(hm_shape_line(shape), i, smoothing, gradient);
        for (size_t v = 0; v < 3; v++) {
            moments[i - 1 + v].gradient.x += weight * gradient[v].x;
            moments[i - 1 + v].gradient.y += weight * gradient[v].y;
        }
    }
}

static void add_deviation(const hm_shape *shape, hm_line curve, double smoothing, double weight,
                          vertex_moments *moments)
{
    hm_point gradient[HM_COUNT_OF(shape->points)];
    hm_deviation(hm_shape_line(shape), curve, smoothing, gradient);
    for (size_t i = 0; i < shape->count; i++) {
        moments[i].gradient.x += weight * gradient[i].x;
        moments[i].gradient.y += weight * gradient[i].y;
    }
}

/* x -= length * m / sqrt(v + floor), for the running means m of the gradient and v of its square.
 * `age` counts the steps before this one. */
static void take_step(hm_shape *shape, vertex_moments *moments, double length, size_t age)
{
    double rate = hm_max(1 - SECOND_MOMENT_DECAY, 1 / (double)(age + 1)), total = 0;
    for (vertex_moments *m = moments; m < moments + shape->count; m++) {
        m->first = hm_lerp(m->gradient, m->first, FIRST_MOMENT_DECAY);
        m->second += rate * (hm_dot(m->gradient, m->gradient) - m->second);
        m->gradient = (hm_point){0, 0};
        total += m->second;
    }
    double least = SECOND_MOMENT_FLOOR * total / (double)shape->count + DBL_MIN;
    for (size_t i = 0; i < shape->count; i++) {
        double factor = length / sqrt(moments[i].second + least);
        shape->points[i].x -= factor * moments[i].first.x;
        shape->points[i].y -= factor * moments[i].first.y;
    }
}

static double neighbourhood_cost(hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood,
                                 const hm_shape *shape)
{
    hm_evaluator_measure(evaluator, hm_shape_line(shape), neighbourhood->queries,
                         neighbourhood->count);
    double cost = 0;
    for (const hm_query *q = neighbourhood->queries;
         q < neighbourhood->queries + neighbourhood->count; q++)
        cost += neighbourhood->weights[q->curve] * hm_min(q->distance2, q->limit2);
    return cost;
}

static size_t count_steps(const hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood,
                          const hm_schedule *schedule, size_t blocks, size_t vertices)
{
    size_t longest =
        evaluator->set->lines[neighbourhood->queries[neighbourhood->count - 1].curve].count;
    double affordable = neighbourhood->allowance / (double)(2 * longest * vertices);
    double wanted =
        hm_clamp(schedule->passes * (double)blocks, schedule->least_steps, schedule->most_steps);
    return (size_t)hm_min(wanted, hm_max(affordable, FEWEST_STEPS));
}

double hm_sgd_fit(hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood,
                  const hm_schedule *schedule, hm_shape *shape)
{
    sampler batches = make_sampler(evaluator, neighbourhood);
    if (batches.blocks == 0)
        return 0;
    size_t steps = count_steps(evaluator, neighbourhood, schedule, batches.blocks, shape->count);
    double length = schedule->first_step * neighbourhood->radius / evaluator->set->scale;
    double decay = pow(schedule->last_step / schedule->first_step, 1 / (double)steps);
    /* A block's gradient is that of half its part of the cost, in units of a slot's weight. */
    double per_block = 1 / (2 * batches.unit * (double)batches.blocks) / evaluator->set->scale;
    double smoothing = hm_neighbourhood_smoothing(neighbourhood, evaluator->set);
    vertex_moments moments[HM_COUNT_OF(shape->points)];
    memset(moments, 0, shape->count * sizeof *moments);
    for (size_t step = 0; step < steps && !hm_workers_stopped(evaluator->workers); step++) {
        hm_query minibatch[HM_BLOCK];
        size_t count = next_minibatch(&batches, neighbourhood, &evaluator->random, minibatch);
        add_gradients(evaluator, minibatch, count, &batches, shape, moments);
        if (neighbourhood->curvature_weight > 0)
            add_curvature(shape, smoothing, per_block * neighbourhood->curvature_weight, moments);
        if (neighbourhood->deviation_weight > 0 && step % DEVIATION_PERIOD == 0) {
            hm_line curve =
                evaluator->set->lines[minibatch[hm_random_below(&evaluator->random, count)].curve];
            add_deviation(shape, curve, smoothing,
                          DEVIATION_PERIOD * per_block * neighbourhood->deviation_weight, moments);
            hm_evaluator_add_work(evaluator, HM_DEVIATION_WORK * shape->count * curve.count);
        }
        take_step(shape, moments, length, step);
        length *= decay;
        hm_evaluator_add_work(evaluator, WORK_PER_STEP + WORK_PER_VERTEX * shape->count);
    }
    return neighbourhood_cost(evaluator, neighbourhood, shape);
}

hm_point hm_sgd_worst_point(hm_evaluator *evaluator, uint32_t curve, const hm_shape *shape,
                            double reach)
{
    hm_block_answer answer;
    hm_query query = {.curve = curve, .limit2 = INFINITY};
    hm_evaluator_contacts(evaluator, hm_shape_line(shape), &query, 1, &answer);
    const hm_contacts *c = answer.contacts;
    double share, scale = evaluator->set->scale;
    const hm_point *ends = shape->points + edge_at(shape, c->position[0], &share);
    hm_point pull = {reach * c->x[0] / scale, reach * c->y[0] / scale};
    return hm_minus(hm_lerp(ends[0], ends[1], share), pull);
}
