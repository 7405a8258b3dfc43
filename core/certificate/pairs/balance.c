/* A proximal step on the dual, whose maximum is replaced by a softmax over the leaves of the last
 * search. They all had about the same bound, and a change x in the weighted multipliers raises that
 * of a leaf by z.x, where z holds its shares. With T the temperature, the step maximises
 *     sum of x - T log mean of exp(k z.x / T) - sum of x^2 / (2 step w m).
 * The mean is over a sample, and the known mean of z over all leaves is its control variate. */
#include "core/certificate/pairs/balance.h"

#include "core/base/array.h"
#include "core/certificate/dual/cap.h"

#define ENTRY_WORK 1.5
#define MOST_MULTIPLIER (HM_SCALED_DIAMETER * HM_SCALED_DIAMETER * 0.99)
#define MOST_EXCESS_COVER 2.0
#define CLUSTER_PRIOR 0.1       /* of all together */
#define ITERATIONS_PER_ROOT 4.0 /* of the condition number */
#define MOST_ITERATIONS 60.0

enum { MOST_LEAVES = HM_TREE_TASKS * HM_SAMPLED_LEAVES };

typedef struct {
    uint32_t slot;
    float share;
} entry;

typedef struct {
    size_t end; /* of its entries */
    double prior, rise;
} leaf;

typedef struct {
    const hm_pair_table *table;
    hm_balance balance;
    const double *start;
    leaf *leaves;
    size_t leaf_count;
    entry *entries;
    size_t entry_count, entry_capacity;
    double *sampling_error, *cover, *change, *now, *ahead; /* by slot */
    double rise;
} balancer;

static void add_entry(balancer *b, uint32_t slot, float share, double prior)
{
    b->entries[b->entry_count] = (entry){slot, share};
    b->entry_count += share > 0;
    b->sampling_error[slot] += (double)b->balance.k * prior * share;
}

/* A cluster that took few leaves may have none in the sample, and nothing would then hold its
 * multipliers down. So each also counts as a leaf. */
static hm_status add_clusters(balancer *b, hm_error *err)
{
    const hm_pair_table *table = b->table;
    double prior = CLUSTER_PRIOR / (double)table->cluster_count;
    HM_TRY(HM_RESERVE(b->entries, b->entry_capacity, table->count, err));
    for (uint32_t slot = 0; slot < table->count; slot++) {
        add_entry(b, slot, 1, prior);
        if (slot + 1 == table->count || table->labels[slot + 1] != table->labels[slot])
            b->leaves[b->leaf_count++] = (leaf){b->entry_count, prior, 0};
    }
    return HM_OK;
}

static hm_status gather_leaves(balancer *b, const hm_pair_tree *tree, hm_error *err)
{
    size_t count = b->table->count;
    double all = 0;
    for (size_t task = 0; task < HM_TREE_TASKS; task++)
        all += (double)hm_pair_tree_leaves(tree, task)->count;
    if (all == 0)
        return HM_OK;
    HM_TRY(add_clusters(b, err));
    for (size_t task = 0; task < HM_TREE_TASKS; task++) {
        const hm_leaves *closed = hm_pair_tree_leaves(tree, task);
        size_t sampled = hm_min_size(closed->count, HM_SAMPLED_LEAVES);
        for (size_t i = 0; i < sampled; i++) {
            double prior = (1 - CLUSTER_PRIOR) * (double)closed->count / (double)sampled / all;
            HM_TRY(HM_RESERVE(b->entries, b->entry_capacity, b->entry_count + count, err));
            for (uint32_t slot = 0; slot < count; slot++)
                add_entry(b, slot, (float)closed->sample[(i * count) + slot] / HM_WHOLE_SHARE,
                          prior);
            b->leaves[b->leaf_count++] = (leaf){b->entry_count, prior, 0};
        }
        for (size_t slot = 0; slot < count; slot++)
            b->sampling_error[slot] -= (double)b->balance.k * closed->shares[slot] / all;
    }
    return HM_OK;
}

static double softmax_weight(const balancer *b, const leaf *l, double most)
{
    return l->prior * hm_soft_exp((most - l->rise) / b->balance.temperature);
}

/* Sets each curve's cover, and the rise of the smoothed dual, for the multipliers `at`. */
static void find_cover(balancer *b, const double *at)
{
    double k = (double)b->balance.k, most = -INFINITY, sum = 0, priors = 0;
    leaf *last = b->leaves + b->leaf_count;
    b->rise = 0;
    for (size_t slot = 0; slot < b->table->count; slot++) {
        b->change[slot] = b->table->weights[slot] * (at[slot] - b->start[slot]);
        b->cover[slot] = -b->sampling_error[slot];
        b->rise += b->change[slot] * (1 + b->sampling_error[slot]);
    }
    const entry *e = b->entries;
    for (leaf *l = b->leaves; l < last; l++) {
        double rise = 0;
        for (; e < b->entries + l->end; e++)
            rise += e->share * b->change[e->slot];
        l->rise = k * rise;
        most = hm_max(most, l->rise);
    }
    for (const leaf *l = b->leaves; l < last; l++) {
        sum += softmax_weight(b, l, most);
        priors += l->prior;
    }
    e = b->entries;
    for (const leaf *l = b->leaves; l < last; l++)
        for (double share = k * priors * softmax_weight(b, l, most) / sum; e < b->entries + l->end;
             e++)
            b->cover[e->slot] += share * e->share;
    b->rise -= most + (b->balance.temperature * log(sum / priors));
}

static double largest(const double *values, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = hm_max(most, values[i]);
    return most;
}

/* Nesterov's method for a strongly concave function. */
static void descend(balancer *b, hm_budget *budget)
{
    const hm_pair_table *table = b->table;
    double total = 0, step = b->balance.step, tau = largest(b->start, table->count);
    for (size_t slot = 0; slot < table->count; slot++)
        total += table->weights[slot] * (b->now[slot] = b->ahead[slot] = b->start[slot]);
    double condition = 1 + (2 * step * total / b->balance.temperature), rate = step / condition;
    double momentum = (sqrt(condition) - 1) / (sqrt(condition) + 1);
    size_t iterations = (size_t)hm_min(ITERATIONS_PER_ROOT * sqrt(condition), MOST_ITERATIONS);
    for (size_t i = 0; i < iterations && !budget->over; i++) {
        find_cover(b, b->ahead);
        for (size_t slot = 0; slot < table->count; slot++) {
            double start = b->start[slot],
                   slope = hm_clamp(1 - b->cover[slot], -MOST_EXCESS_COVER, 1);
            b->ahead[slot] += rate * ((slope * start) - ((b->ahead[slot] - start) / step));
        }
        double cap = MOST_MULTIPLIER;
        if (table->scaling->trim > 0)
            cap = tau = hm_min(hm_proximal_cap(b->ahead, table->weights, table->count,
                                               rate * table->scaling->outlier_weight, tau),
                               cap);
        for (size_t slot = 0; slot < table->count; slot++) {
            double next = hm_min(hm_max(b->ahead[slot], b->start[slot] / 2), cap);
            b->ahead[slot] = next + (momentum * (next - b->now[slot]));
            b->now[slot] = next;
        }
        hm_budget_spend(budget, ENTRY_WORK * (double)(b->entry_count + (4 * table->count)));
    }
    find_cover(b, b->now);
    b->rise -= table->scaling->outlier_weight *
               (largest(b->now, table->count) - largest(b->start, table->count));
}

hm_status hm_balance_multipliers(const hm_pair_tree *tree, const hm_pair_table *table,
                                 hm_balance balance, double *multipliers, double *rise,
                                 hm_budget *budget, hm_error *err)
{
    size_t count = table->count;
    double *arrays = HM_NEW(double, 5 * count);
    leaf *leaves = HM_NEW(leaf, MOST_LEAVES + count);
    if (!arrays || !leaves) {
        free(arrays);
        free(leaves);
        return hm_out_of_memory(err);
    }
    balancer b = {.table = table,
                  .balance = balance,
                  .start = multipliers,
                  .leaves = leaves,
                  .sampling_error = arrays,
                  .cover = arrays + count,
                  .change = arrays + (2 * count),
                  .now = arrays + (3 * count),
                  .ahead = arrays + (4 * count)};
    hm_status status = gather_leaves(&b, tree, err);
    if (status == HM_OK && b.leaf_count > 0) {
        descend(&b, budget);
        memcpy(multipliers, b.now, count * sizeof *multipliers);
    }
    *rise = b.rise;
    free(b.entries);
    free(leaves);
    free(arrays);
    return status;
}
