/* The open leaf of a clusterer, to and from its message. */
#ifndef HM_SUMMARY_LEAF_MESSAGE_H
#define HM_SUMMARY_LEAF_MESSAGE_H

#include "core/coreset/sampling/leaf.h"
#include "summary.pb-c.h"

/* The message points into `leaf`, which must have centres. Free it after a failure too. */
hm_status hm_leaf_to_message(const hm_leaf *leaf, Hm__Summary__Leaf *message, hm_error *err);

void hm_leaf_message_free(Hm__Summary__Leaf *message);

/* Gives HM_ERR_DATA and the cause, with no place, for a bad message. Free `leaf` in any case. */
hm_status hm_leaf_from_message(const Hm__Summary__Leaf *message, hm_units units, size_t coresets,
                               hm_leaf *leaf, hm_error *err);

#endif
