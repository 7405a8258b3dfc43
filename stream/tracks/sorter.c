/* External merge sort: runs are sorted in memory by LSD radix sort, and merged through a heap. */
#include "stream/tracks/sorter.h"

#include <string.h>

enum {

    RUN_BUFFER = 128 << 10,

    FEW_ENTRIES = 48,
    RADIX_BITS = 8,
    RADIX = 1 << RADIX_BITS
};

typedef struct {
    uint64_t key;
    uint32_t offset, size; /* in the payloads */
} entry;

struct hm_sorter {
    size_t memory;
    entry *entries, *spare;
    size_t count, capacity, spare_capacity, given;
    hm_bytes payloads;
    hm_spool spool; /* sorted runs, one after another */
    hm_run_merger merger;
    bool reading;
};

hm_status hm_sorter_create(size_t memory, hm_sorter **out, hm_error *err)
{
    hm_sorter *sorter = *out = HM_NEW(hm_sorter, 1);
    if (!sorter)
        return hm_out_of_memory(err);
    sorter->memory = sorter->merger.memory = memory;
    sorter->spool.memory = hm_min_size(memory, RUN_BUFFER);
    return HM_OK;
}

static void insertion_sort(entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        entry moved = entries[i];
        size_t at = i;
        for (; at > 0 && entries[at - 1].key > moved.key; at--)
            entries[at] = entries[at - 1];
        entries[at] = moved;
    }
}

static void radix_pass(const entry *from, entry *to, size_t count, unsigned shift)
{
    size_t starts[RADIX + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[(from[i].key >> shift) % RADIX + 1]++;
    for (size_t digit = 1; digit < RADIX; digit++)
        starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < count; i++)
        to[starts[(from[i].key >> shift) % RADIX]++] = from[i];
}

static hm_status sort_entries(hm_sorter *sorter, hm_error *err)
{
    size_t count = sorter->count;
    if (count <= FEW_ENTRIES) {
        insertion_sort(sorter->entries, count);
        return HM_OK;
    }
    HM_TRY(HM_RESERVE(sorter->spare, sorter->spare_capacity, count, err));
    entry *from = sorter->entries, *to = sorter->spare;
    uint64_t varying = 0;
    for (size_t i = 1; i < count; i++)
        varying |= from[i].key ^ from[0].key;
    while (varying) {
        unsigned shift = (unsigned)__builtin_ctzll(varying);
        radix_pass(from, to, count, shift);
        varying &= ~((uint64_t)(RADIX - 1) << shift);
        entry *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != sorter->entries)
        memcpy(sorter->entries, from, count * sizeof *from);
    return HM_OK;
}

static hm_sorted record_at(const hm_sorter *sorter, size_t i)
{
    entry at = sorter->entries[i];
    return (hm_sorted){at.key, {at.size ? sorter->payloads.data + at.offset : "", at.size}};
}

static hm_status write_run(hm_sorter *sorter, hm_error *err)
{
    HM_TRY(sort_entries(sorter, err));
    uint64_t start = hm_spool_size(&sorter->spool);
    for (size_t i = 0; i < sorter->count; i++)
        HM_TRY(hm_run_write(&sorter->spool, record_at(sorter, i), err));
    sorter->count = sorter->payloads.size = 0;
    return hm_spool_ranges_add(&sorter->merger.runs, hm_spool_since(&sorter->spool, start), err);
}

hm_status hm_sorter_add(hm_sorter *sorter, uint64_t key, const void *payload, size_t size,
                        hm_error *err)
{
    if (sorter->payloads.size + 2 * sizeof(entry) * sorter->count > sorter->memory)
        HM_TRY(write_run(sorter, err));
    HM_TRY(HM_RESERVE(sorter->entries, sorter->capacity, sorter->count + 1, err));
    uint32_t offset = (uint32_t)sorter->payloads.size;
    HM_TRY(hm_bytes_append(&sorter->payloads, payload, size, err));
    sorter->entries[sorter->count++] = (entry){key, offset, (uint32_t)size};
    return HM_OK;
}

static void free_entries(hm_sorter *sorter)
{
    free(sorter->entries);
    free(sorter->spare);
    sorter->entries = sorter->spare = NULL;
    sorter->capacity = sorter->spare_capacity = 0;
    hm_bytes_free(&sorter->payloads);
}

static hm_status start_reading(hm_sorter *sorter, hm_error *err)
{
    sorter->reading = true;
    if (sorter->merger.runs.count == 0)
        return sort_entries(sorter, err);
    HM_TRY(write_run(sorter, err));
    free_entries(sorter);
    return HM_OK;
}

hm_status hm_sorter_next(hm_sorter *sorter, hm_sorted *record, hm_error *err)
{
    if (!sorter->reading)
        HM_TRY(start_reading(sorter, err));
    if (sorter->merger.runs.count > 0)
        HM_TRY(hm_run_merger_next(&sorter->merger, record, err));
    else
        *record =
            sorter->given < sorter->count ? record_at(sorter, sorter->given++) : (hm_sorted){0};
    if (record->payload.data)
        return HM_OK;
    if (sorter->merger.runs.count > 0) {
        hm_run_merger_free(&sorter->merger);
        hm_spool_free(&sorter->spool);
    }
    sorter->count = sorter->given = sorter->payloads.size = 0;
    sorter->reading = false;
    return HM_OK;
}

void hm_sorter_destroy(hm_sorter *sorter)
{
    if (!sorter)
        return;
    hm_run_merger_free(&sorter->merger);
    free_entries(sorter);
    hm_spool_free(&sorter->spool);
    free(sorter);
}
