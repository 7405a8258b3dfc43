/* Branch and bound over boxes of features, with the pair inequalities in each: an upper bound on
 * the gain of one centre. */
#ifndef HM_CERTIFICATE_PAIRS_TREE_H
#define HM_CERTIFICATE_PAIRS_TREE_H

#include "core/base/pool.h"
#include "core/certificate/pairs/node.h"

enum { HM_TREE_TASKS = 8, HM_SAMPLED_LEAVES = 48, HM_WHOLE_SHARE = 255 };

/* The boxes that one task has closed, and how much each curve gained in them. */
typedef struct {
    size_t count;
    float *shares;   /* by slot: their sum over all */
    uint8_t *sample; /* for up to HM_SAMPLED_LEAVES of them, by slot, in parts of HM_WHOLE_SHARE */
} hm_leaves;

typedef struct hm_pair_tree hm_pair_tree;

/* The multipliers are by slot. The caller may change them between searches. */
hm_status hm_pair_tree_create(const hm_pair_table *table, double *multipliers, hm_pool *pool,
                              hm_budget *budget, hm_pair_tree **out, hm_error *err);
void hm_pair_tree_destroy(hm_pair_tree *tree);

/* A box is closed once its bound is at most `threshold`. Where cuts cannot bring it there, the
 * search lowers the multipliers until the box is `clearance` below, or it raises the threshold. */
void hm_pair_tree_begin(hm_pair_tree *tree, size_t k, double threshold, double clearance);

/* Lowers the multipliers by `amount` in each box that a task is working on. */
void hm_pair_tree_lower_here(hm_pair_tree *tree, double amount);

void hm_pair_tree_raise_threshold(hm_pair_tree *tree, double rise);

/* Goes on until the budget has spent `deadline`. Returns whether all boxes are closed. */
bool hm_pair_tree_resume(hm_pair_tree *tree, double deadline);

/* Over all boxes, closed or open. */
double hm_pair_tree_bound(const hm_pair_tree *tree);

const hm_leaves *hm_pair_tree_leaves(const hm_pair_tree *tree, size_t task);

#endif
