#include "core/search/fit.h"

#include "core/geometry/point.h"
#include "core/search/bending.h"

#include <float.h>
#include <string.h>

/* How much of the running means of the gradient and its square is kept at each step. */
static const double MOMENTUM = 0.55;
static const double ENERGY_MEMORY = 0.97;
/* The share of the mean energy that each vertex gets, so that a seldom pulled one does not leap. */
static const double ENERGY_FLOOR = 0.05;
/* A curve of more than this many times the mean weight is visited several times a pass. */
static const double HEAVY = 2;
static const double GOLDEN_SHARE = 0.382;
static const double BLUR_SHARE = 0.1;
/* A pass is shuffled in this many runs, of at least so many cards. */
enum { RUNS = 8, SHORTEST_RUN = 3 * HM_BLOCK };
enum { FEWEST_STEPS = 8, WORK_PER_STEP = 80, WORK_PER_VERTEX = 4 };

/* Deals a patch's curves in blocks, each curve once a pass. */
typedef struct {
    uint32_t *cards; /* indices into the patch */
    size_t count, blocks;
    size_t dealt, next_block, stride;
    double unit; /* the most weight on one card */
} deck;

/* The running means of the Adam method, with one step length for both coordinates of a vertex. */
typedef struct {
    hm_point gradient, drift;
    double energy;
} motion;

static size_t cards_for(double weight, double unit)
{
    return weight <= unit ? 1 : (size_t)ceil(weight / unit);
}

static deck make_deck(const hm_gauge *gauge, const hm_patch *patch)
{
    const double *weights = gauge->set->weights;
    double total = 0;
    for (size_t i = 0; i < patch->count; i++)
        total += weights[patch->queries[i].curve];
    deck made = {.cards = gauge->curves,
                 .unit = patch->count <= HM_BLOCK ? total : HEAVY * total / (double)patch->count};
    for (uint32_t i = 0; i < patch->count; i++)
        for (size_t n = cards_for(weights[patch->queries[i].curve], made.unit); n > 0; n--)
            made.cards[made.count++] = i;
    made.blocks = (made.count + HM_BLOCK - 1) / HM_BLOCK;
    return made;
}

static void shuffle(uint32_t *cards, size_t count, hm_random *random)
{
    for (size_t i = count; i > 1; i--) {
        size_t other = hm_random_below(random, i);
        uint32_t card = cards[other];
        cards[other] = cards[i - 1];
        cards[i - 1] = card;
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

/* Cards mix only with those near them, so the curves of a block have about as many vertices. The
 * blocks are then visited in long strides, so short and long curves alternate. */
static void start_pass(deck *cards, hm_random *random)
{
    size_t run = hm_max_size(SHORTEST_RUN, cards->count / RUNS);
    for (size_t first = 0; first < cards->count; first += run)
        shuffle(cards->cards + first, hm_min_size(run, cards->count - first), random);
    cards->stride = (size_t)(GOLDEN_SHARE * (double)cards->blocks) + 1;
    while (common_divisor(cards->stride, cards->blocks) > 1)
        cards->stride++;
    cards->next_block = hm_random_below(random, cards->blocks);
}

static size_t deal(deck *cards, const hm_patch *patch, hm_random *random, hm_query *hand)
{
    if (cards->dealt++ % cards->blocks == 0)
        start_pass(cards, random);
    size_t block = cards->next_block;
    cards->next_block = (block + cards->stride) % cards->blocks;
    size_t first = block * cards->count / cards->blocks;
    size_t count = (block + 1) * cards->count / cards->blocks - first;
    for (size_t i = 0; i < count; i++)
        hand[i] = patch->queries[cards->cards[first + i]];
    return count;
}

/* Splits a position on a shape into an edge and the share of it. */
static size_t edge_at(const hm_shape *shape, float position, double *share)
{
    size_t edge = hm_min_size((size_t)(int)position, shape->count - 2);
    *share = position - (double)edge;
    return edge;
}

static void add_gradients(hm_gauge *gauge, const hm_query *hand, size_t count, double unit,
                          const hm_shape *shape, motion *motions)
{
    hm_block_answer answer;
    hm_gauge_contacts(gauge, hm_shape_line(shape), hand, count, &answer);
    for (size_t lane = 0; lane < count; lane++) {
        if (!(answer.distances2[lane] < hand[lane].limit2))
            continue;
        double weight = gauge->set->weights[hand[lane].curve] / unit;
        if (weight > 1)
            weight /= ceil(weight); /* the share on each of its cards */
        for (const hm_contacts *c = answer.contacts; c < answer.contacts + HM_CONTACTS; c++) {
            if (c->x[lane] == 0 && c->y[lane] == 0)
                continue;
            double share;
            motion *ends = motions + edge_at(shape, c->position[lane], &share);
            hm_point pull = {weight * c->x[lane], weight * c->y[lane]};
            ends[0].gradient.x += (1 - share) * pull.x;
            ends[0].gradient.y += (1 - share) * pull.y;
            ends[1].gradient.x += share * pull.x;
            ends[1].gradient.y += share * pull.y;
        }
    }
}

double hm_patch_blur(const hm_patch *patch, const hm_workset *set)
{
    return hm_max(BLUR_SHARE * patch->radius / set->scale, HM_LEAST_BLUR);
}

static void add_bending(const hm_shape *shape, double blur, double weight, motion *motions)
{
    for (size_t i = 1; i + 1 < shape->count; i++) {
        hm_point gradient[3];
        hm_bending_gradient(hm_shape_line(shape), i, blur, gradient);
        for (size_t v = 0; v < 3; v++) {
            motions[i - 1 + v].gradient.x += weight * gradient[v].x;
            motions[i - 1 + v].gradient.y += weight * gradient[v].y;
        }
    }
}

/* `age` counts the steps before this one. */
static void take_step(hm_shape *shape, motion *motions, double length, size_t age)
{
    double novelty = hm_max(1 - ENERGY_MEMORY, 1 / (double)(age + 1)), total = 0;
    for (motion *m = motions; m < motions + shape->count; m++) {
        m->drift = hm_lerp(m->gradient, m->drift, MOMENTUM);
        m->energy += novelty * (hm_dot(m->gradient, m->gradient) - m->energy);
        m->gradient = (hm_point){0, 0};
        total += m->energy;
    }
    double least = ENERGY_FLOOR * total / (double)shape->count + DBL_MIN;
    for (size_t i = 0; i < shape->count; i++) {
        double factor = length / sqrt(motions[i].energy + least);
        shape->points[i].x -= factor * motions[i].drift.x;
        shape->points[i].y -= factor * motions[i].drift.y;
    }
}

static double patch_cost(hm_gauge *gauge, const hm_patch *patch, const hm_shape *shape)
{
    hm_gauge_measure(gauge, hm_shape_line(shape), patch->queries, patch->count);
    double cost = 0;
    for (const hm_query *q = patch->queries; q < patch->queries + patch->count; q++)
        cost += gauge->set->weights[q->curve] * hm_min(q->distance2, q->limit2);
    return cost;
}

static size_t count_steps(const hm_gauge *gauge, const hm_patch *patch, const hm_pace *pace,
                          size_t blocks, size_t vertices)
{
    size_t longest = gauge->set->lines[patch->queries[patch->count - 1].curve].count;
    double affordable = patch->allowance / (double)(2 * longest * vertices);
    double wanted = hm_clamp(pace->passes * (double)blocks, pace->least_steps, pace->most_steps);
    return (size_t)hm_min(wanted, hm_max(affordable, FEWEST_STEPS));
}

double hm_fit_shape(hm_gauge *gauge, const hm_patch *patch, const hm_pace *pace, hm_shape *shape)
{
    deck cards = make_deck(gauge, patch);
    if (cards.blocks == 0)
        return 0;
    size_t steps = count_steps(gauge, patch, pace, cards.blocks, shape->count);
    double length = pace->first_step * patch->radius / gauge->set->scale;
    double decay = pow(pace->last_step / pace->first_step, 1 / (double)steps);
    /* A block's gradient is that of half its part of the cost, in units of a card's weight. */
    double stiffness =
        patch->stiffness / (2 * cards.unit * (double)cards.blocks) / gauge->set->scale;
    motion motions[HM_COUNT_OF(shape->points)];
    memset(motions, 0, shape->count * sizeof *motions);
    for (size_t step = 0; step < steps && !hm_crew_stopped(gauge->crew); step++) {
        hm_query hand[HM_BLOCK];
        size_t count = deal(&cards, patch, &gauge->random, hand);
        add_gradients(gauge, hand, count, cards.unit, shape, motions);
        if (stiffness > 0)
            add_bending(shape, hm_patch_blur(patch, gauge->set), stiffness, motions);
        take_step(shape, motions, length, step);
        length *= decay;
        hm_gauge_charge(gauge, WORK_PER_STEP + WORK_PER_VERTEX * shape->count);
    }
    return patch_cost(gauge, patch, shape);
}

hm_point hm_fit_wish(hm_gauge *gauge, uint32_t curve, const hm_shape *shape, double reach)
{
    hm_block_answer answer;
    hm_query query = {.curve = curve, .limit2 = INFINITY};
    hm_gauge_contacts(gauge, hm_shape_line(shape), &query, 1, &answer);
    const hm_contacts *c = answer.contacts;
    double share, scale = gauge->set->scale;
    const hm_point *ends = shape->points + edge_at(shape, c->position[0], &share);
    hm_point pull = {reach * c->x[0] / scale, reach * c->y[0] / scale};
    return hm_minus(hm_lerp(ends[0], ends[1], share), pull);
}
