/* An upper bound on the gain of any centre in a box of features, by the triangle inequality.
 *
 * In the box, a curve p is at distance r_p >= f_p, its floor. Let z_p be 1 if it gains and else 0,
 * and e_p = r_p - f_p. Since r_p + r_q >= d(p, q), a pair whose gap is g = d - f_p - f_q > 0 has
 *     z_p e_p + z_q e_q >= g (z_p + z_q - 1).
 * Give each such pair a multiplier y >= 0, and let Y_p and Z_p add up y and y g over p's pairs.
 * Then gain <= sum of y g + sum of max(0, w (m - f^2) + w max(0, Y / 2w - f)^2 - Z). */
#ifndef HM_CERTIFICATE_PAIRS_NODE_H
#define HM_CERTIFICATE_PAIRS_NODE_H

#include "core/certificate/pairs/table.h"

/* A pair is stored with the curve that found it. */
enum { HM_OWN_PAIRS = 3, HM_MOST_CUTS = 200 };

/* The centres at which a value is at most `position`, or if `upper` at least. The value is a
 * feature, or the distance to the curve in a slot. */
typedef struct {
    uint32_t index;
    float position;
    bool of_curve, upper;
} hm_node_cut;

typedef struct {
    uint32_t partner;
    float distance, multiplier; /* a multiplier of 0: no pair */
} hm_pair;

/* A curve that can gain in the box. */
typedef struct {
    uint32_t slot;
    float floor, share; /* the share is z, relaxed to [0, 1] */
    hm_pair pairs[HM_OWN_PAIRS];
} hm_node_curve;

typedef struct {
    double weight, half_per_weight, per_smoothing;
    double floor, most_gain;
    double y_sum, gap_sum; /* Y and Z */
    double last_share;
    double overshoot, raw_share; /* Y / 2w - f, and the share before it is clamped */
} hm_curve_term;

typedef struct {
    const hm_pair_table *table;
    const double *multipliers;      /* by slot */
    hm_node_cut cuts[HM_MOST_CUTS]; /* which make the box */
    size_t depth;
    hm_node_curve *curves; /* in the order of their slots */
    size_t count;
    double bound;     /* from the present pair multipliers, rounding included */
    double primal;    /* the gain at the present shares and distances, which may be infeasible */
    double undecided; /* the gain that hangs on fractional shares, which cuts might remove */
    double work;      /* that the caller has yet to count */

    hm_curve_term *terms; /* by slot */
    hm_pair_point point;
    uint32_t *blocks; /* the first slots of those with a curve in them */
    size_t block_count, turn;
    hm_cut_witness *witnesses;
} hm_node;

/* The caller frees the node on failure too. */
hm_status hm_node_init(hm_node *node, const hm_pair_table *table, const double *multipliers,
                       hm_error *err);
void hm_node_free(hm_node *node);

/* Begins afresh in the box of `node->cuts`, with no pairs. */
void hm_node_start(hm_node *node);

/* Adds a cut, and keeps the pairs of `node->curves`. */
void hm_node_narrow(hm_node *node, hm_node_cut cut);

/* Takes up multipliers that have been lowered. */
void hm_node_reload(hm_node *node);

/* Lowers the multipliers of the curves that gain here, so that about `amount` of the gain goes. */
void hm_node_lower(const hm_node *node, double amount, double *multipliers);

/* About the gain that it would take to meet the inequalities that are still violated. */
double hm_node_infeasibility(hm_node *node);

/* One round of coordinate descent on the pair multipliers. The bound tends to fall. */
void hm_node_improve(hm_node *node);

#endif
