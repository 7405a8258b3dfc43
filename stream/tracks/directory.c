/* A hash table with linear probing, at most half full. */
#include "stream/tracks/directory.h"

#include <string.h>

enum { FIRST_SLOT_COUNT = 64 };

/* The key follows. */
typedef struct __attribute__((packed)) {
    uint64_t value;
    uint16_t key_size;
} entry;

bool hm_directory_find(const hm_directory *directory, hm_text key, uint64_t hash, uint64_t *value)
{
    if (directory->count == 0)
        return false;
    size_t mask = directory->slot_count - 1;
    for (size_t at = hash & mask; directory->slots[at].entry; at = (at + 1) & mask) {
        if (directory->slots[at].hash != (uint32_t)hash)
            continue;
        const char *stored = directory->entries.data + directory->slots[at].entry - 1;
        entry found;
        memcpy(&found, stored, sizeof found);
        if (hm_keys_are_equal((hm_text){stored + sizeof found, found.key_size}, key)) {
            *value = found.value;
            return true;
        }
    }
    return false;
}

static bool is_half_full(const hm_directory *directory)
{
    return 2 * directory->count >= directory->slot_count;
}

/* Half of the memory is for the entries, and half for the slots. */
bool hm_directory_is_full(const hm_directory *directory)
{
    size_t half = directory->memory / 2;
    return directory->entries.size >= half ||
           (is_half_full(directory) &&
            2 * directory->slot_count * sizeof(hm_directory_slot) > half);
}

static void place(hm_directory_slot *slots, size_t slot_count, hm_directory_slot slot)
{
    size_t mask = slot_count - 1, at = slot.hash & mask;
    while (slots[at].entry)
        at = (at + 1) & mask;
    slots[at] = slot;
}

static hm_status grow(hm_directory *directory, hm_error *err)
{
    size_t slot_count = hm_max_size(2 * directory->slot_count, FIRST_SLOT_COUNT);
    hm_directory_slot *slots = HM_NEW(hm_directory_slot, slot_count);
    if (!slots)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < directory->slot_count; i++)
        if (directory->slots[i].entry)
            place(slots, slot_count, directory->slots[i]);
    free(directory->slots);
    directory->slots = slots;
    directory->slot_count = slot_count;
    return HM_OK;
}

hm_status hm_directory_add(hm_directory *directory, hm_text key, uint64_t hash, uint64_t value,
                           hm_error *err)
{
    if (is_half_full(directory))
        HM_TRY(grow(directory, err));
    hm_directory_slot slot = {(uint32_t)hash, (uint32_t)directory->entries.size + 1};
    entry added = {value, (uint16_t)key.size};
    hm_bytes *entries = &directory->entries;
    HM_TRY(
        HM_RESERVE(entries->data, entries->capacity, entries->size + sizeof added + key.size, err));
    hm_copy_key(mempcpy(entries->data + entries->size, &added, sizeof added), key);
    entries->size += sizeof added + key.size;
    place(directory->slots, directory->slot_count, slot);
    directory->count++;
    return HM_OK;
}

void hm_directory_clear(hm_directory *directory)
{
    if (directory->count > 0)
        memset(directory->slots, 0, directory->slot_count * sizeof *directory->slots);
    directory->count = directory->entries.size = 0;
}

void hm_directory_free(hm_directory *directory)
{
    free(directory->slots);
    hm_bytes_free(&directory->entries);
    *directory = (hm_directory){.memory = directory->memory};
}
