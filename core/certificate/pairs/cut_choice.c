/* The product rule: each part of a cut raises some floors, which loses gain, and the cut is chosen
 * for the product of the two losses. Any choice gives a true bound. */
#include "core/certificate/pairs/cut_choice.h"

#include "core/base/array.h"

#define LOSS_BLEND 0.04 /* of the sum of the losses, added to each, for a feature */
/* A feature is cut in the middle of what the box has within this share of the curves' reach around
 * their mean. */
#define SPAN 0.35
#define WITNESS_WORK 40.0

/* A pivot is a curve, the distance to which may be cut. They are ranked by gain * z * (this - z),
 * which favours fractional shares z. */
#define PIVOT_BIAS 1.2
enum { PIVOTS = 2, PIVOT_POSITIONS = 3 };

typedef struct {
    hm_node *node;
    size_t count;            /* of witnesses */
    double weight, reach;    /* their sum, and their mean */
    uint32_t pivots[PIVOTS]; /* the slots with the most undecided gain */
    double undecided[PIVOTS];
    bool beyond_pairs; /* losses count from floor + excess */
    hm_node_cut best;
    double worth, promise;
} chooser;

static void consider(chooser *c, hm_node_cut cut, double lower, double upper)
{
    double blend = (cut.of_curve ? 0 : LOSS_BLEND) * (lower + upper),
           worth = (lower + blend) * (upper + blend);
    c->promise = hm_max(c->promise, hm_min(lower, upper));

    if (worth > c->worth) {
        c->worth = worth;
        c->best = cut;
        c->best.upper = upper < lower;
    }
}

static void rank_pivot(chooser *c, uint32_t slot, double undecided)
{
    for (size_t at = PIVOTS; at-- > 0 && undecided > c->undecided[at];) {
        if (at + 1 < PIVOTS) {
            c->pivots[at + 1] = c->pivots[at];
            c->undecided[at + 1] = c->undecided[at];
        }
        c->pivots[at] = slot;
        c->undecided[at] = undecided;
    }
}

static void list_witnesses(chooser *c)
{
    hm_node *node = c->node;
    for (const hm_node_curve *curve = node->curves; curve < node->curves + node->count; curve++) {
        double share = c->node->primal > 0 ? curve->share : 1;
        if (share <= 0)
            continue;
        const hm_curve_term *term = &node->terms[curve->slot];
        double weight = term->weight * share, reach = sqrt(node->multipliers[curve->slot]);
        double floor = term->floor + (c->beyond_pairs ? hm_max(term->overshoot, 0) : 0);
        node->witnesses[c->count++] =
            (hm_cut_witness){hm_pair_features(node->table, curve->slot), (float)weight,
                             (float)hm_min(floor, reach), (float)reach, curve->slot};
        c->weight += weight;
        c->reach += weight * reach;
        rank_pivot(c, curve->slot, term->most_gain * share * (PIVOT_BIAS - share));
    }
    c->reach /= c->weight;
}

static void try_features(chooser *c)
{
    const hm_node *node = c->node;
    float low[HM_PAIR_FEATURES], high[HM_PAIR_FEATURES], at[HM_PAIR_FEATURES];
    for (size_t j = 0; j < HM_PAIR_FEATURES; j++) {
        low[j] = -INFINITY;
        high[j] = INFINITY;
    }
    for (const hm_node_cut *cut = node->cuts; cut < node->cuts + node->depth; cut++)
        if (!cut->of_curve)
            (cut->upper ? low : high)[cut->index] = cut->position;
    node->table->kernels.sum_features(node->witnesses, c->count, at);
    for (size_t j = 0; j < HM_PAIR_FEATURES; j++) {
        double mean = hm_clamp(at[j] / c->weight, low[j], high[j]), span = SPAN * c->reach;
        at[j] = (float)((hm_max(low[j], mean - span) + hm_min(high[j], mean + span)) / 2);
    }
    float lower[HM_PAIR_FEATURES], upper[HM_PAIR_FEATURES];
    node->table->kernels.cut_losses(node->witnesses, c->count, at, lower, upper);
    for (uint32_t j = 0; j < HM_PAIR_FEATURES; j++)
        if (at[j] > low[j] && at[j] < high[j])
            consider(c, (hm_node_cut){.index = j, .position = at[j]}, hm_max(lower[j], 0),
                     hm_max(upper[j], 0));
}

static double loss_at(const hm_cut_witness *curve, double distance)
{
    double raised = hm_max(hm_min(distance, curve->reach), curve->floor);
    return curve->weight * ((raised * raised) - ((double)curve->floor * curve->floor));
}

/* A centre within r of the pivot is at least d - r from a curve that is d from the pivot. */
static void try_pivot(chooser *c, uint32_t pivot)
{
    static const double shares[PIVOT_POSITIONS] = {0.25, 0.55, 1.001}; /* from floor to reach */
    const hm_node *node = c->node;
    const hm_curve_term *term = &node->terms[pivot];

    double at[PIVOT_POSITIONS], lower[PIVOT_POSITIONS] = {0}, upper[PIVOT_POSITIONS] = {0};
    for (size_t i = 0; i < PIVOT_POSITIONS; i++)
        at[i] = term->floor + (shares[i] * (sqrt(node->multipliers[pivot]) - term->floor));
    for (const hm_cut_witness *curve = node->witnesses; curve < node->witnesses + c->count;
         curve++) {

        double distance = hm_pair_distance(node->table, pivot, curve->slot) - (2 * HM_FLOAT_MARGIN);
        for (size_t i = 0; i < PIVOT_POSITIONS; i++) {
            lower[i] += loss_at(curve, distance - at[i]);
            if (curve->slot == pivot)
                upper[i] = loss_at(curve, at[i]);
        }
    }
    for (size_t i = 0; i < PIVOT_POSITIONS; i++)
        consider(c, (hm_node_cut){pivot, (float)at[i], true, false}, lower[i], upper[i]);
}

static void try_cuts(chooser *c)
{
    list_witnesses(c);
    if (c->count == 0)
        return;
    try_features(c);
    for (size_t i = 0; i < PIVOTS && c->undecided[i] > 0; i++)
        try_pivot(c, c->pivots[i]);
    c->node->work += WITNESS_WORK * (double)(c->count + c->node->depth);
}

bool hm_choose_cut(hm_node *node, hm_node_cut *cut)
{
    chooser c = {.node = node};
    try_cuts(&c);
    *cut = c.best;
    return c.worth > 0;
}

double hm_cut_promise(hm_node *node)
{
    chooser c = {.node = node, .beyond_pairs = true};
    try_cuts(&c);
    return c.promise;
}
