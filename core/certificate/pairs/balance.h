/* Moves the Lagrange multipliers so that the next search of the tree proves more for its work. */
#ifndef HM_CERTIFICATE_PAIRS_BALANCE_H
#define HM_CERTIFICATE_PAIRS_BALANCE_H

#include "core/certificate/pairs/tree.h"

typedef struct {
    size_t k;
    double temperature; /* the rise in the bound that makes a search take e times the work */
    double step;        /* the relative rise of a multiplier whose curve gained nowhere */
} hm_balance;

/* `*rise` is the forecast of how much more the same work will then prove. */
hm_status hm_balance_multipliers(const hm_pair_tree *tree, const hm_pair_table *table,
                                 hm_balance balance, double *multipliers, double *rise,
                                 hm_budget *budget, hm_error *err);

#endif
