/* Depth-first search with work stealing, in rounds of fixed work, so that the outcome does not
 * depend on the threads. Both parts of a box start from its pair multipliers. */
#include "core/certificate/pairs/tree.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/certificate/pairs/cut_choice.h"

#define FIRST_TURN_WORK 1e5
#define ROUND_WORK 1e4
#define TURN_WORK 4e6
#define TURN_GROWTH 1.3

/* A box is at a peak if the excess of its primal gain over the threshold is more than all that
 * might yet remove it: these multiples of its undecided gain, of a cut's promise and of its
 * infeasibility. */
#define BY_UNDECIDED 0.5
#define BY_PROMISE 10.0
#define BY_INFEASIBILITY 0.5

/* The pair multipliers are improved while this many rounds at the last pace would close the box. */
#define PATIENCE 3
#define PEAK_PATIENCE 30.0

#define LOWERINGS_PER_CENTRE 2.0

enum {

    SAVED_PER_CURVE = 8, /* room for the pairs of waiting boxes */
    SAVED_SHARE = 4,     /* one box takes at most this part of what is left of it */
    MOST_ROUNDS = 200
};

/* A near miss takes many cuts too, so some clearances are added to the excess. A peak first gets
 * some rounds. Where clusters lie apart, cuts win little and rounds much. */
typedef struct {
    double clearances;
    int rounds;
} peak_rule;

static const peak_rule WHEN_MERGING = {4, 8}, WHEN_APART = {15, 16};

/* A part of a box that waits its turn. With no saved curves it starts afresh. */
typedef struct {

    hm_node_cut cut;
    double bound;
    size_t first, count, depth;
} waiting_box;

typedef struct {
    _Alignas(64) hm_node node;
    bool busy;
    bool at_peak;  /* cuts cannot close the box, and the task waits for the round to end */
    int rounds;    /* spent on the node */
    double bound;  /* on the node, the least so far */
    double fall;   /* of the node's bound in its last round */
    double closed; /* the largest bound of a box left behind */
    waiting_box *waiting;
    size_t first_waiting, waiting_end; /* those before the first were stolen */
    hm_node_curve *saved;
    hm_leaves leaves;
    hm_random random;
} task;

struct hm_pair_tree {
    task tasks[HM_TREE_TASKS];
    const hm_pair_table *table;
    hm_pool *pool;
    hm_budget *budget;
    double *multipliers;
    size_t k;
    double threshold, clearance, turn_work;
    double lowered; /* what has been taken off the weighted multipliers in this search */
};

static hm_status init_task(task *t, const hm_pair_table *table, const double *multipliers,
                           hm_error *err)
{
    t->waiting = HM_NEW(waiting_box, HM_MOST_CUTS);
    t->saved = HM_NEW(hm_node_curve, (SAVED_PER_CURVE * table->count));
    t->leaves.shares = HM_NEW(float, table->count);
    t->leaves.sample = HM_NEW(uint8_t, (HM_SAMPLED_LEAVES * table->count));
    if (!t->waiting || !t->saved || !t->leaves.shares || !t->leaves.sample)
        return hm_out_of_memory(err);
    return hm_node_init(&t->node, table, multipliers, err);
}

hm_status hm_pair_tree_create(const hm_pair_table *table, double *multipliers, hm_pool *pool,
                              hm_budget *budget, hm_pair_tree **out, hm_error *err)
{
    hm_pair_tree *tree = aligned_alloc(_Alignof(hm_pair_tree), sizeof *tree);
    *out = NULL;
    if (!tree)
        return hm_out_of_memory(err);
    *tree =
        (hm_pair_tree){.table = table, .pool = pool, .budget = budget, .multipliers = multipliers};
    hm_status status = HM_OK;
    for (size_t i = 0; status == HM_OK && i < HM_TREE_TASKS; i++) {
        tree->tasks[i].random.state = hm_mix(0, i);
        status = init_task(&tree->tasks[i], table, multipliers, err);
    }
    if (status == HM_OK)
        *out = tree;
    else
        hm_pair_tree_destroy(tree);
    return status;
}

void hm_pair_tree_destroy(hm_pair_tree *tree)
{
    if (!tree)
        return;
    for (task *t = tree->tasks; t < tree->tasks + HM_TREE_TASKS; t++) {
        hm_node_free(&t->node);
        free(t->waiting);
        free(t->saved);
        free(t->leaves.shares);
        free(t->leaves.sample);
    }
    free(tree);
}

static void enter(task *t, double bound)
{
    t->busy = true;
    t->at_peak = false;
    t->rounds = 0;
    t->bound = hm_min(t->node.bound, bound);
}

/* The cuts above a waiting box are still those of its owner. */
static void take_up(task *t, const waiting_box *box, const task *owner)
{
    hm_node *node = &t->node;
    memmove(node->cuts, owner->node.cuts, box->depth * sizeof *node->cuts);
    node->depth = box->depth;
    node->count = box->count;
    memcpy(node->curves, owner->saved + box->first, box->count * sizeof *node->curves);
    hm_node_narrow(node, box->cut);
    if (box->count == 0)
        hm_node_start(node);
    enter(t, box->bound);
}

/* Reservoir sampling. */
static void record_leaf(task *t)
{
    const hm_node *node = &t->node;
    hm_leaves *leaves = &t->leaves;
    for (const hm_node_curve *c = node->curves; c < node->curves + node->count; c++)
        leaves->shares[c->slot] += node->point.shares[c->slot];
    size_t place = leaves->count++;
    if (place >= HM_SAMPLED_LEAVES)
        place = hm_random_below(&t->random, leaves->count);
    if (place >= HM_SAMPLED_LEAVES)
        return;
    uint8_t *row = memset(leaves->sample + (place * node->table->count), 0, node->table->count);
    for (const hm_node_curve *c = node->curves; c < node->curves + node->count; c++)
        row[c->slot] = (uint8_t)((node->point.shares[c->slot] * HM_WHOLE_SHARE) + 0.5F);
}

static void close_box(task *t)
{
    t->closed = hm_max(t->closed, t->bound);
    record_leaf(t);
    t->busy = false;
    if (t->waiting_end > t->first_waiting)
        take_up(t, &t->waiting[--t->waiting_end], t);
}

static void split_box(task *t, hm_node_cut cut)
{
    hm_node *node = &t->node;
    if (t->waiting_end == t->first_waiting)
        t->waiting_end = t->first_waiting = 0;
    waiting_box *other = &t->waiting[t->waiting_end++];
    size_t first = other > t->waiting ? other[-1].first + other[-1].count : 0;
    bool fits = node->count * SAVED_SHARE <= (SAVED_PER_CURVE * node->table->count) - first;
    *other = (waiting_box){cut, t->bound, first, fits ? node->count : 0, node->depth};
    other->cut.upper = !cut.upper;
    memcpy(t->saved + first, node->curves, other->count * sizeof *t->saved);
    hm_node_narrow(node, cut);
    enter(t, t->bound);
}

static void improve(task *t)
{
    double before = t->node.bound;
    hm_node_improve(&t->node);
    t->fall = before - t->node.bound;
    t->rounds++;
    t->bound = hm_min(t->node.bound, t->bound);
}

static bool is_worth_a_round(const task *t, double excess, int least_rounds, double patience)
{
    return t->rounds < least_rounds || (t->rounds < MOST_ROUNDS && t->fall * patience > excess);
}

static void advance(const hm_pair_tree *tree, task *t)
{
    hm_node *node = &t->node;
    double excess = t->bound - tree->threshold;
    if (excess <= 0) {
        close_box(t);
        return;
    }
    if (is_worth_a_round(t, excess, 1, PATIENCE)) {
        improve(t);
        return;
    }
    peak_rule rule = tree->table->touching < HM_APART ? WHEN_APART : WHEN_MERGING;
    double held =
        hm_min(node->primal - tree->threshold, excess) + (rule.clearances * tree->clearance);
    bool decided =
        held > BY_UNDECIDED * node->undecided && held > BY_PROMISE * hm_cut_promise(node);
    hm_node_cut cut;
    if (decided && is_worth_a_round(t, excess, rule.rounds, PEAK_PATIENCE))
        improve(t);
    else if ((decided && held > BY_INFEASIBILITY * hm_node_infeasibility(node)) ||
             node->depth == HM_MOST_CUTS || !hm_choose_cut(node, &cut))
        t->at_peak = true;
    else
        split_box(t, cut);
}

static void reload(task *t)
{
    hm_node_reload(&t->node);
    enter(t, t->bound);
}

/* Raising the threshold costs the rise once for each centre, and lowering multipliers costs it
 * once. So the first peaks are lowered. */
static void settle_peak(hm_pair_tree *tree, task *t)
{
    reload(t);
    double excess = t->bound - tree->threshold, amount = excess + tree->clearance;
    if (excess <= 0)
        return;
    if (tree->lowered + amount <= (double)tree->k * amount * LOWERINGS_PER_CENTRE) {
        tree->lowered += amount;
        hm_node_lower(&t->node, amount, tree->multipliers);
        reload(t);
    } else {
        tree->threshold = t->bound + tree->clearance;
    }
}

static void take_turn(void *context, size_t index, unsigned worker)
{
    (void)worker;
    hm_pair_tree *tree = context;
    task *t = &tree->tasks[index];
    while (t->busy && !t->at_peak && t->node.work < tree->turn_work)
        advance(tree, t);
}

static void steal_work(hm_pair_tree *tree, task *idle)
{
    task *donor = NULL;
    for (task *t = tree->tasks; t < tree->tasks + HM_TREE_TASKS; t++)
        if (t->waiting_end > t->first_waiting &&
            (!donor ||
             t->waiting[t->first_waiting].bound > donor->waiting[donor->first_waiting].bound))
            donor = t;
    if (donor)
        take_up(idle, &donor->waiting[donor->first_waiting++], donor);
}

void hm_pair_tree_begin(hm_pair_tree *tree, size_t k, double threshold, double clearance)
{
    for (task *t = tree->tasks; t < tree->tasks + HM_TREE_TASKS; t++) {
        t->busy = false;
        t->closed = 0;
        t->first_waiting = t->waiting_end = t->leaves.count = 0;
        memset(t->leaves.shares, 0, tree->table->count * sizeof *t->leaves.shares);
    }
    tree->tasks->node.depth = 0;
    hm_node_start(&tree->tasks->node);
    enter(tree->tasks, INFINITY);
    tree->k = k;
    tree->threshold = threshold;
    tree->clearance = clearance;
    tree->lowered = 0;
    tree->turn_work = FIRST_TURN_WORK;
}

void hm_pair_tree_lower_here(hm_pair_tree *tree, double amount)
{
    for (task *t = tree->tasks; t < tree->tasks + HM_TREE_TASKS; t++)
        if (t->busy) {
            hm_node_lower(&t->node, amount, tree->multipliers);
            reload(t);
        }
}

void hm_pair_tree_raise_threshold(hm_pair_tree *tree, double rise)
{
    tree->threshold += rise;
}

bool hm_pair_tree_resume(hm_pair_tree *tree, double deadline)
{
    while (tree->budget->spent < deadline && !tree->budget->over) {
        hm_pool_for(tree->pool, HM_TREE_TASKS, take_turn, tree);
        tree->turn_work = hm_min(tree->turn_work * TURN_GROWTH, TURN_WORK);
        double work = 0;
        bool busy = false;
        for (task *t = tree->tasks; t < tree->tasks + HM_TREE_TASKS; t++) {
            work += t->node.work;
            t->node.work = 0;
            busy |= t->busy;
            if (!t->busy)
                steal_work(tree, t);
            else if (t->at_peak)
                settle_peak(tree, t);
        }
        hm_budget_spend(tree->budget, work + ROUND_WORK);
        if (!busy)
            return true;
    }
    return false;
}

double hm_pair_tree_bound(const hm_pair_tree *tree)
{
    double bound = 0;
    for (const task *t = tree->tasks; t < tree->tasks + HM_TREE_TASKS; t++) {
        bound = hm_max(bound, t->busy ? hm_max(t->closed, t->bound) : t->closed);
        for (size_t i = t->first_waiting; i < t->waiting_end; i++)
            bound = hm_max(bound, t->waiting[i].bound);
    }
    return bound;
}

const hm_leaves *hm_pair_tree_leaves(const hm_pair_tree *tree, size_t task_number)
{
    return &tree->tasks[task_number].leaves;
}
