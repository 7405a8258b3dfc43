/* A bounded table from short texts, such as the keys of tracks, to numbers. */
#ifndef HM_TRACKS_DIRECTORY_H
#define HM_TRACKS_DIRECTORY_H

#include "core/base/array.h"
#include "stream/tracks/key_bytes.h"

typedef struct {
    uint32_t hash;
    uint32_t entry; /* its offset plus one; 0: the slot is free */
} hm_directory_slot;

/* Set `memory` and zero the rest. */
typedef struct {
    size_t memory;
    hm_directory_slot *slots;
    size_t slot_count, count;
    hm_bytes entries;
} hm_directory;

bool hm_directory_find(const hm_directory *directory, hm_text key, uint64_t hash, uint64_t *value);
bool hm_directory_is_full(const hm_directory *directory);
hm_status hm_directory_add(hm_directory *directory, hm_text key, uint64_t hash, uint64_t value,
                           hm_error *err);

/* Forgets the keys, and keeps the memory. */
void hm_directory_clear(hm_directory *directory);

void hm_directory_free(hm_directory *directory);

#endif
