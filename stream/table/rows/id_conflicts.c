#include "stream/table/rows/id_conflicts.h"

#include "stream/tracks/key_bytes.h"

static const uint64_t SEED = 0xd6e8feb86659fd93; /* fixed, as what is forgotten depends on it */

void hm_id_conflicts_add(hm_id_conflicts *conflicts, hm_text id, hm_text other_id)
{
    uint64_t id_hash = hm_quick_hash(id, SEED), pair_hash = hm_quick_hash(other_id, id_hash);
    size_t slot = id_hash % HM_ID_CONFLICT_SLOTS;
    uint64_t *pair = &conflicts->pairs[pair_hash % HM_ID_CONFLICT_SLOTS];
    conflicts->id_is_shared |=
        conflicts->latest[slot].id == id_hash && conflicts->latest[slot].pair != pair_hash;
    conflicts->pair_repeats |= *pair == pair_hash;
    conflicts->latest[slot].id = id_hash;
    conflicts->latest[slot].pair = *pair = pair_hash;
}
