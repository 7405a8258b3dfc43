/* Watches a column that could have been taken for the id, for proof that the choice matters. It
 * remembers recent ids only, by their hashes. */
#ifndef HM_TABLE_RIVALS_H
#define HM_TABLE_RIVALS_H

#include "core/base/curves.h"

enum { HM_RIVAL_SLOTS = 1 << 14 };

/* All zeros has seen nothing. */
typedef struct {
    struct {
        uint64_t id, pair;
    } latest[HM_RIVAL_SLOTS];
    uint64_t pairs[HM_RIVAL_SLOTS];
    bool id_is_shared; /* one id has come with two values of the rival */
    bool pair_repeats; /* so the rival does more than number the rows */
} hm_rivals;

void hm_rivals_see(hm_rivals *rivals, hm_text id, hm_text rival);

#endif
