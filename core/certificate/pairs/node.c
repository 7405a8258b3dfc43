/* The proximal method of multipliers. Each hinge max(0, h) of the bound is smoothed around the last
 * share z', which makes z = clamp(z' + h / mu) its derivative. The derivative in a pair's y is then
 *     z_p e_p + z_q e_q - g (z_p + z_q - 1),   e = max(0, Y / 2w - f),
 * and the pairs take Newton steps one at a time. New pairs are the most violated ones. None of that
 * needs to be trusted: the bound is computed afresh from the multipliers. */
#include "core/certificate/pairs/node.h"

#include "core/base/array.h"
#include "core/base/assert.h"

#include <float.h>

#define SMOOTHING 0.3      /* mu over weight * multiplier */
#define ABSENT 1e6F        /* the excess of a slot that cannot gain */
#define SUM_MARGIN 0x1p-30 /* exceeds the relative error of the sums */

#define MOST_LOWERING 0.9 /* of a box's gain, at one time */

#define FLOOR_WORK 2.0
#define CURVE_WORK 14.0
#define PAIR_WORK 26.0
#define BLOCK_WORK 3.0
#define ROW_WORK 30.0

/* A curve looks for a new pair once in this many rounds, if its share is above the least. */
enum { PRICING_PERIOD = 4, NEWTON_STEPS = 2 };
#define LEAST_PRICED_SHARE 0.3
#define LEAST_CURVED_SHARE 0.1 /* keeps the step finite for a curve that gains nothing */
#define MOST_PAIR_MULTIPLIER 1e30

typedef hm_curve_term term;

hm_status hm_node_init(hm_node *node, const hm_pair_table *table, const double *multipliers,
                       hm_error *err)
{
    size_t slots = table->slots;
    *node = (hm_node){.table = table,
                      .multipliers = multipliers,
                      .curves = HM_NEW(hm_node_curve, slots),
                      .terms = HM_NEW(term, slots),
                      .point = {HM_NEW(float, slots), HM_NEW(float, slots), HM_NEW(float, slots)},
                      .blocks = HM_NEW(uint32_t, slots / HM_PAIR_BLOCK),
                      .witnesses = HM_NEW(hm_cut_witness, slots)};
    if (!node->curves || !node->terms || !node->point.floors || !node->point.shares ||
        !node->point.excesses || !node->blocks || !node->witnesses)
        return hm_out_of_memory(err);
    for (size_t slot = 0; slot < slots; slot++)
        node->point.excesses[slot] = ABSENT;
    return HM_OK;
}

void hm_node_free(hm_node *node)
{
    free(node->curves);
    free(node->terms);
    free(node->point.floors);
    free(node->point.shares);
    free(node->point.excesses);
    free(node->blocks);
    free(node->witnesses);
}

static double gap_of(const term *p, const term *q, const hm_pair *pair)
{
    return (double)pair->distance - p->floor - q->floor;
}

static inline double share_of(const term *t)
{
    return hm_clamp_unit(hm_min(t->raw_share, 2));
}

/* Brings a curve's share and excess up to date, and returns h. */
static inline double refresh(hm_node *node, size_t slot)
{
    term *t = &node->terms[slot];
    t->overshoot = (t->y_sum * t->half_per_weight) - t->floor;
    double excess = hm_max(t->overshoot, 0),
           gain = t->most_gain + (t->weight * excess * excess) - t->gap_sum;
    t->raw_share = t->last_share + (gain * t->per_smoothing);
    double share = share_of(t);
    node->point.shares[slot] = (float)share;
    node->point.excesses[slot] = (float)(share * hm_min(excess, HM_SCALED_DIAMETER));
    return gain;
}

static double surplus_of(const hm_node *node, const hm_node_curve *c)
{
    const term *t = &node->terms[c->slot];
    double distance = t->floor + hm_max(t->overshoot, 0);
    return c->share * hm_max(node->multipliers[c->slot] - (distance * distance), 0);
}

static void evaluate(hm_node *node)
{
    hm_node_curve *end = node->curves + node->count;
    for (const hm_node_curve *c = node->curves; c < end; c++) {
        term *t = &node->terms[c->slot];
        t->y_sum = t->gap_sum = 0;
        t->last_share = c->share;
    }
    for (const hm_node_curve *c = node->curves; c < end; c++)
        for (const hm_pair *pair = c->pairs; pair < c->pairs + HM_OWN_PAIRS; pair++) {
            if (pair->multiplier == 0)
                continue;
            term *p = &node->terms[c->slot], *q = &node->terms[pair->partner];
            double gap = gap_of(p, q, pair);
            HM_ASSERT(gap > 0 && p != q && node->point.excesses[pair->partner] != ABSENT);
            p->y_sum += pair->multiplier;
            q->y_sum += pair->multiplier;
            p->gap_sum += pair->multiplier * gap;
            q->gap_sum += pair->multiplier * gap;
        }
    double bound = 0, size = 0;
    node->primal = node->undecided = 0;
    for (const hm_node_curve *c = node->curves; c < end; c++) {
        const term *t = &node->terms[c->slot];
        bound += hm_max(refresh(node, c->slot), 0) + (t->gap_sum / 2);
        node->primal += t->weight * surplus_of(node, c);
        node->undecided += t->most_gain * hm_min(c->share, 1 - c->share);
        size += t->gap_sum + (t->weight * node->multipliers[c->slot]);
    }
    node->bound = bound + (SUM_MARGIN * (bound + size));
    HM_ASSERT(node->bound >= 0);
    node->work += CURVE_WORK * (double)node->count;
}

/* The inequality needs both curves in the sum, and a positive gap. */
static void drop_pairs(const hm_node *node, hm_node_curve *c)
{
    for (hm_pair *pair = c->pairs; pair < c->pairs + HM_OWN_PAIRS; pair++)
        if (pair->multiplier > 0 &&
            (node->point.excesses[pair->partner] == ABSENT ||
             gap_of(&node->terms[c->slot], &node->terms[pair->partner], pair) <= 0))
            pair->multiplier = 0;
}

/* Leaves out the curves that cannot gain. */
void hm_node_reload(hm_node *node)
{
    for (size_t i = 0; i < node->block_count; i++)
        for (size_t j = 0; j < HM_PAIR_BLOCK; j++)
            node->point.excesses[node->blocks[i] + j] = ABSENT;
    size_t kept = node->block_count = 0;
    for (size_t i = 0; i < node->count; i++) {
        uint32_t slot = node->curves[i].slot, block = slot / HM_PAIR_BLOCK * HM_PAIR_BLOCK;
        double floor = node->curves[i].floor, weight = node->table->weights[slot],
               multiplier = node->multipliers[slot];
        if (floor * floor >= multiplier || weight == 0)
            continue;
        node->terms[slot] = (term){.weight = weight,
                                   .half_per_weight = 0.5 / weight,
                                   .per_smoothing = 1 / (SMOOTHING * weight * multiplier),
                                   .floor = floor,
                                   .most_gain = weight * (multiplier - (floor * floor))};
        node->point.floors[slot] = (float)floor;
        node->point.excesses[slot] = 0;
        if (node->block_count == 0 || node->blocks[node->block_count - 1] != block)
            node->blocks[node->block_count++] = block;
        node->curves[kept++] = node->curves[i];
    }
    node->work += CURVE_WORK * (double)node->count;
    node->count = kept;
    for (size_t i = 0; i < kept; i++)
        drop_pairs(node, &node->curves[i]);
    evaluate(node);
}

static void raise_floors(hm_node *node, hm_node_cut cut)
{
    const hm_pair_table *table = node->table;
    for (hm_node_curve *c = node->curves; c < node->curves + node->count; c++) {
        float floor;
        if (!cut.of_curve) {
            float above = hm_pair_features(table, c->slot)[cut.index] - cut.position;
            floor = (cut.upper ? -above : above) - HM_FLOAT_MARGIN;
        } else if (cut.upper) {
            floor = c->slot == cut.index ? cut.position : 0;
        } else {
            floor = hm_pair_distance(table, cut.index, c->slot) - cut.position - HM_FLOAT_MARGIN;
        }
        c->floor = floor > c->floor ? floor : c->floor;
    }
    node->work += FLOOR_WORK * (double)node->count;
}

void hm_node_start(hm_node *node)
{
    for (uint32_t slot = 0; slot < node->table->count; slot++)
        node->curves[slot] =
            (hm_node_curve){.slot = slot, .floor = node->table->floors[slot], .share = 1};
    node->count = node->table->count;
    for (size_t i = 0; i < node->depth; i++)
        raise_floors(node, node->cuts[i]);
    hm_node_reload(node);
}

void hm_node_narrow(hm_node *node, hm_node_cut cut)
{
    HM_ASSERT(node->depth < HM_MOST_CUTS && !isnan(cut.position));
    node->cuts[node->depth++] = cut;
    raise_floors(node, cut);
    hm_node_reload(node);
}

void hm_node_lower(const hm_node *node, double amount, double *multipliers)
{
    double gain = 0;
    for (const hm_node_curve *c = node->curves; c < node->curves + node->count; c++)
        gain += node->terms[c->slot].weight * c->share * surplus_of(node, c);
    double share = amount < MOST_LOWERING * gain ? amount / gain : MOST_LOWERING;
    HM_ASSERT(share >= 0); /* a closed box stays closed only if no multiplier rises */
    for (const hm_node_curve *c = node->curves; c < node->curves + node->count; c++)
        multipliers[c->slot] -= share * surplus_of(node, c);
}

/* The derivative in y grows by `slope` once y has moved by `start`. */
typedef struct {
    double start, slope;
} kink;

static inline void find_kinks(const term *t, double gap, double sign, kink *kinks)
{
    double share = share_of(t), rate = gap - hm_max(t->overshoot, 0);
    double past = sign * rate > 0 ? t->raw_share - 1 : -t->raw_share;
    double speed = (fabs(rate) * t->per_smoothing) + DBL_MIN;
    kinks[0] = (kink){hm_max(past, 0) / speed, speed * fabs(rate)};
    double idle = hm_max(-t->overshoot, 0) * 2 * t->weight;
    kinks[1] = (kink){
        idle, sign > 0 || idle == 0 ? hm_max(share, LEAST_CURVED_SHARE) * t->half_per_weight : 0};
}

static inline double violation_of(const hm_node *node, size_t slot, const hm_pair *pair)
{
    const hm_pair_point *at = &node->point;
    double gap = gap_of(&node->terms[slot], &node->terms[pair->partner], pair);
    return (gap * (at->shares[slot] + at->shares[pair->partner] - 1)) - at->excesses[slot] -
           at->excesses[pair->partner];
}

static inline void set_multiplier(hm_node *node, size_t slot, hm_pair *pair, float multiplier)
{
    term *p = &node->terms[slot], *q = &node->terms[pair->partner];
    double gap = gap_of(p, q, pair), change = (double)multiplier - pair->multiplier;
    pair->multiplier = multiplier;
    p->y_sum += change;
    q->y_sum += change;
    p->gap_sum += change * gap;
    q->gap_sum += change * gap;
    refresh(node, slot);
    refresh(node, pair->partner);
}

static inline void step(hm_node *node, size_t slot, hm_pair *pair)
{
    term *p = &node->terms[slot], *q = &node->terms[pair->partner];
    double gap = gap_of(p, q, pair), violation = violation_of(node, slot, pair);

    double sign = copysign(1, violation), move = INFINITY;
    kink kinks[4];
    find_kinks(p, gap, sign, kinks);
    find_kinks(q, gap, sign, kinks + 2);
    for (int round = 0; round < NEWTON_STEPS; round++) {
        double sum = fabs(violation), slope = DBL_MIN;
        for (size_t i = 0; i < 4; i++) {
            double active = kinks[i].start <= move ? kinks[i].slope : 0;
            sum += active * kinks[i].start;
            slope += active;
        }
        move = sum / slope;
    }
    float multiplier = (float)hm_clamp(pair->multiplier + (sign * move), 0, MOST_PAIR_MULTIPLIER);
    set_multiplier(node, slot, pair, multiplier);
    node->work += PAIR_WORK;
}

/* The partner is the curve itself if there is none. */
static hm_pair most_violated_pair(hm_node *node, uint32_t slot, hm_pair_row row)
{
    row.distances = hm_pair_distances(node->table, slot);
    size_t partner = node->table->kernels.most_violated(row, &node->point, slot);
    node->work += ROW_WORK + (BLOCK_WORK * (double)row.block_count);
    hm_pair pair = {(uint32_t)partner, hm_unpack_distance(row.distances[partner - row.first]), 0};
    if (gap_of(&node->terms[slot], &node->terms[partner], &pair) <= 0)
        pair.partner = slot;
    return pair;
}

/* The most violated pair takes the place of the curve's least. */
static void add_pair(hm_node *node, hm_node_curve *c, hm_pair_row row)
{
    hm_pair fresh = most_violated_pair(node, c->slot, row), *least = c->pairs;
    if (fresh.partner == c->slot)
        return;
    for (hm_pair *pair = c->pairs; pair < c->pairs + HM_OWN_PAIRS; pair++) {
        if (pair->multiplier > 0 && pair->partner == fresh.partner)
            return;
        least = pair->multiplier < least->multiplier ? pair : least;
    }
    if (least->multiplier > 0)
        set_multiplier(node, c->slot, least, 0);
    *least = fresh;
    step(node, c->slot, least);
}

/* Moves `row` on to the blocks of the curve's group, which lie at or after its present ones. */
static void find_row(const hm_node *node, size_t slot, hm_pair_row *row)
{
    const hm_pair_group *group = hm_pair_group_of(node->table, slot);
    const uint32_t *end = node->blocks + node->block_count;
    while (*row->blocks < group->row_first)
        row->blocks++;
    row->first = group->row_first;
    for (row->block_count = 0;
         row->blocks + row->block_count < end && row->blocks[row->block_count] < group->end;)
        row->block_count++;
}

void hm_node_improve(hm_node *node)
{
    hm_pair_row row = {.blocks = node->blocks};
    size_t group_end = 0;
    node->turn++;
    for (hm_node_curve *c = node->curves; c < node->curves + node->count; c++) {
        if (c->slot >= group_end) {
            find_row(node, c->slot, &row);
            group_end = hm_pair_group_of(node->table, c->slot)->end;
        }
        for (hm_pair *pair = c->pairs; pair < c->pairs + HM_OWN_PAIRS; pair++)
            if (pair->multiplier > 0)
                step(node, c->slot, pair);
        if (node->point.shares[c->slot] > LEAST_PRICED_SHARE &&
            (c->slot + node->turn) % PRICING_PERIOD == 0)
            add_pair(node, c, row);
    }
    for (hm_node_curve *c = node->curves; c < node->curves + node->count; c++)
        c->share = node->point.shares[c->slot];
    evaluate(node);
}

double hm_node_infeasibility(hm_node *node)
{
    hm_pair_row row = {.blocks = node->blocks};
    double loss = 0;
    for (const hm_node_curve *c = node->curves; c < node->curves + node->count; c++) {
        if (c->share <= 0)
            continue;
        find_row(node, c->slot, &row);
        hm_pair pair = most_violated_pair(node, c->slot, row);
        if (pair.partner == c->slot)
            continue;
        const term *t = &node->terms[c->slot];
        double near = t->floor + hm_max(t->overshoot, 0),
               far = near + (violation_of(node, c->slot, &pair) / 2);
        loss +=
            t->weight * hm_clamp(c->share * ((far * far) - (near * near)), 0, surplus_of(node, c));
    }
    return loss;
}
