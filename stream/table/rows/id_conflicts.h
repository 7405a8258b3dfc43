/* Watches a column that could have been taken for the id, for proof that the choice matters. It
 * remembers recent ids only, by their hashes. */
#ifndef HM_TABLE_ID_CONFLICTS_H
#define HM_TABLE_ID_CONFLICTS_H

#include "core/base/curves.h"

enum { HM_ID_CONFLICT_SLOTS = 1 << 14 };

/* All zeros has seen nothing. */
typedef struct {
    struct {
        uint64_t id, pair;
    } latest[HM_ID_CONFLICT_SLOTS];
    uint64_t pairs[HM_ID_CONFLICT_SLOTS];
    bool id_is_shared; /* one id has come with two values of the other id */
    bool pair_repeats; /* so the other id does more than number the rows */
} hm_id_conflicts;

void hm_id_conflicts_add(hm_id_conflicts *conflicts, hm_text id, hm_text other_id);

#endif
