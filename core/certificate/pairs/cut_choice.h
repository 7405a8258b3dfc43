/* The branching rule of the search with pair inequalities. */
#ifndef HM_CERTIFICATE_PAIRS_CUT_CHOICE_H
#define HM_CERTIFICATE_PAIRS_CUT_CHOICE_H

#include "core/certificate/pairs/node.h"

/* The cut that promises most, with `upper` naming the part that keeps more gain. False if none
 * promises anything. */
bool hm_choose_cut(hm_node *node, hm_node_cut *cut);

/* The most gain that one cut takes from both its parts, beyond what the pairs have taken. Where
 * this is small and the shares are whole, the bound is that of a peak. */
double hm_cut_promise(hm_node *node);

#endif
