/* External merge sort: runs are sorted in memory by LSD radix sort, and merged through a heap. */
#include "stream/tracks/sorter.h"

#include "stream/tracks/spool.h"

#include <string.h>

enum {
    FAN_IN = 96, /* runs merged at once, each with a read-ahead buffer */
    RUN_BUFFER = 128 << 10,
    HEADER_SIZE = sizeof(uint64_t) + sizeof(uint32_t),
    FEW_ENTRIES = 48,
    RADIX_BITS = 8,
    RADIX = 1 << RADIX_BITS
};

typedef struct {
    uint64_t key;
    uint32_t offset, size; /* in the payloads */
} entry;

typedef struct {
    hm_spool_cursor cursor;
    hm_sorted head;
} run;

/* Sorted runs in a heap, with the least head on top. */
typedef struct {
    run runs[FAN_IN];
    run *heap[FAN_IN];
    size_t count;
    bool top_is_taken;
} merge;

struct hm_sorter {
    size_t memory;
    entry *entries, *spare;
    size_t count, capacity, spare_capacity, given;
    hm_bytes payloads;
    hm_spool spool; /* sorted runs, one after another */
    uint64_t *run_ends;
    size_t run_count, run_capacity;
    merge merge;
    bool reading;
};

hm_status hm_sorter_create(size_t memory, hm_sorter **out, hm_error *err)
{
    hm_sorter *sorter = *out = HM_NEW(hm_sorter, 1);
    if (!sorter)
        return hm_out_of_memory(err);
    sorter->memory = memory;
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

static hm_status write_record(hm_spool *spool, hm_sorted record, hm_error *err)
{
    char *header;
    uint32_t size = (uint32_t)record.payload.size;
    HM_TRY(hm_spool_extend(spool, HEADER_SIZE + size, &header, err));
    memcpy(header, &record.key, sizeof record.key);
    memcpy(header + sizeof record.key, &size, sizeof size);
    memcpy(header + HEADER_SIZE, record.payload.data, size);
    return HM_OK;
}

static hm_status read_head(run *from, hm_error *err)
{
    from->head.payload.data = NULL;
    if (from->cursor.offset == from->cursor.end)
        return HM_OK;
    const char *header;
    uint32_t size;
    HM_TRY(hm_spool_read(&from->cursor, HEADER_SIZE, &header, err));
    memcpy(&from->head.key, header, sizeof from->head.key);
    memcpy(&size, header + sizeof from->head.key, sizeof size);
    from->head.payload.size = size;
    return hm_spool_read(&from->cursor, size, &from->head.payload.data, err);
}

static hm_status write_run(hm_sorter *sorter, hm_error *err)
{
    HM_TRY(sort_entries(sorter, err));
    HM_TRY(HM_RESERVE(sorter->run_ends, sorter->run_capacity, sorter->run_count + 1, err));
    for (size_t i = 0; i < sorter->count; i++)
        HM_TRY(write_record(&sorter->spool, record_at(sorter, i), err));
    sorter->run_ends[sorter->run_count++] = hm_spool_size(&sorter->spool);
    sorter->count = sorter->payloads.size = 0;
    return HM_OK;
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

/* The earlier run wins a tie, which keeps the sort stable. */
static bool comes_first(const run *a, const run *b)
{
    return a->head.key != b->head.key ? a->head.key < b->head.key : a < b;
}

static void sift_down(merge *m, size_t at)
{
    run *moved = m->heap[at];
    for (size_t child = 2 * at + 1; child < m->count; at = child, child = 2 * at + 1) {
        if (child + 1 < m->count && comes_first(m->heap[child + 1], m->heap[child]))
            child++;
        if (!comes_first(m->heap[child], moved))
            break;
        m->heap[at] = m->heap[child];
    }
    m->heap[at] = moved;
}

static void close_merge(merge *m)
{
    for (size_t i = 0; i < FAN_IN; i++)
        hm_spool_cursor_free(&m->runs[i].cursor);
    m->count = 0;
    m->top_is_taken = false;
}

/* Starts to merge the runs from `first` on, the first of which begins at `offset`. */
static hm_status open_merge(hm_sorter *sorter, size_t first, uint64_t offset, hm_error *err)
{
    merge *m = &sorter->merge;
    close_merge(m);
    for (size_t i = first; i < sorter->run_count && m->count < FAN_IN; i++) {
        run *next = &m->runs[m->count];
        next->cursor = (hm_spool_cursor){
            .spool = &sorter->spool, .offset = offset, .end = sorter->run_ends[i]};
        offset = sorter->run_ends[i];
        HM_TRY(read_head(next, err));
        m->heap[m->count++] = next;
    }
    for (size_t i = m->count / 2; i-- > 0;)
        sift_down(m, i);
    return HM_OK;
}

static hm_status next_merged(merge *m, hm_sorted *record, hm_error *err)
{
    if (m->top_is_taken) {
        HM_TRY(read_head(m->heap[0], err));
        if (!m->heap[0]->head.payload.data)
            m->heap[0] = m->heap[--m->count];
        sift_down(m, 0);
    }
    m->top_is_taken = m->count > 0;
    *record = m->count > 0 ? m->heap[0]->head : (hm_sorted){0};
    return HM_OK;
}

static hm_status merge_groups_of_runs(hm_sorter *sorter, hm_spool *merged, hm_error *err)
{
    size_t groups = 0;
    uint64_t offset = 0;
    for (size_t first = 0; first < sorter->run_count; first += FAN_IN) {
        HM_TRY(open_merge(sorter, first, offset, err));
        offset = sorter->run_ends[first + sorter->merge.count - 1];
        hm_sorted record;
        HM_TRY(next_merged(&sorter->merge, &record, err));
        while (record.payload.data) {
            HM_TRY(write_record(merged, record, err));
            HM_TRY(next_merged(&sorter->merge, &record, err));
        }
        sorter->run_ends[groups++] = hm_spool_size(merged);
    }
    sorter->run_count = groups;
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
    if (sorter->run_count == 0)
        return sort_entries(sorter, err);
    HM_TRY(write_run(sorter, err));
    free_entries(sorter);
    while (sorter->run_count > FAN_IN) {
        hm_spool merged = {.memory = sorter->spool.memory};
        hm_status status = merge_groups_of_runs(sorter, &merged, err);
        hm_spool_free(&sorter->spool);
        sorter->spool = merged;
        HM_TRY(status);
    }
    return open_merge(sorter, 0, 0, err);
}

hm_status hm_sorter_next(hm_sorter *sorter, hm_sorted *record, hm_error *err)
{
    if (!sorter->reading)
        HM_TRY(start_reading(sorter, err));
    if (sorter->run_count > 0)
        HM_TRY(next_merged(&sorter->merge, record, err));
    else
        *record =
            sorter->given < sorter->count ? record_at(sorter, sorter->given++) : (hm_sorted){0};
    if (record->payload.data)
        return HM_OK;
    if (sorter->run_count > 0) {
        close_merge(&sorter->merge);
        hm_spool_free(&sorter->spool);
    }
    sorter->count = sorter->given = sorter->run_count = sorter->payloads.size = 0;
    sorter->reading = false;
    return HM_OK;
}

void hm_sorter_destroy(hm_sorter *sorter)
{
    if (!sorter)
        return;
    close_merge(&sorter->merge);
    free_entries(sorter);
    hm_spool_free(&sorter->spool);
    free(sorter->run_ends);
    free(sorter);
}
