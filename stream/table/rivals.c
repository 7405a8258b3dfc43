#include "stream/table/rivals.h"

#include "stream/tracks/track.h"

void hm_rivals_see(hm_rivals *rivals, hm_text id, hm_text rival)
{
    uint64_t id_hash = hm_key_hash(id, 1), pair_hash = hm_key_hash(rival, id_hash);
    size_t slot = id_hash % HM_RIVAL_SLOTS;
    uint64_t *pair = &rivals->pairs[pair_hash % HM_RIVAL_SLOTS];
    rivals->id_is_shared |=
        rivals->latest[slot].id == id_hash && rivals->latest[slot].pair != pair_hash;
    rivals->pair_repeats |= *pair == pair_hash;
    rivals->latest[slot].id = id_hash;
    rivals->latest[slot].pair = *pair = pair_hash;
}
