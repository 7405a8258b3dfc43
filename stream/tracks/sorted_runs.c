/* A k-way merge on a binary heap, in several passes if memory allows too few runs at once. */
#include "stream/tracks/sorted_runs.h"

#include <string.h>

enum {
    HEADER_SIZE = sizeof(uint64_t) + sizeof(uint32_t),
    LEAST_READ_AHEAD = 4 << 10,
    MOST_READ_AHEAD = 16 << 10,
    LEAST_FAN_IN = 16,
    CACHE_LINE = 64,
    PREFETCHED_BYTES = 512
};

struct hm_merge_source {
    hm_spool_cursor cursor;
    hm_text payload; /* of its record in the heap */
};

struct hm_merge_head {
    uint64_t key;
    size_t source;
};

hm_status hm_run_write(hm_spool *spool, hm_sorted record, hm_error *err)
{
    char *header;
    uint32_t size = (uint32_t)record.payload.size;
    HM_TRY(hm_spool_extend(spool, HEADER_SIZE + size, &header, err));
    memcpy(header, &record.key, sizeof record.key);
    memcpy(header + sizeof record.key, &size, sizeof size);
    memcpy(header + HEADER_SIZE, record.payload.data, size);
    return HM_OK;
}

static hm_status read_record(struct hm_merge_source *from, uint64_t *key, hm_error *err)
{
    const char *header;
    uint32_t size;
    HM_TRY(hm_spool_read(&from->cursor, HEADER_SIZE, &header, err));
    memcpy(key, header, sizeof *key);
    memcpy(&size, header + sizeof *key, sizeof size);
    from->payload.size = size;
    HM_TRY(hm_spool_read(&from->cursor, size, &from->payload.data, err));
    /* The record waits in the heap for long enough to be fetched, with the next one's header. */
    for (size_t at = 0; at < hm_min_size(size + CACHE_LINE, PREFETCHED_BYTES); at += CACHE_LINE)
        __builtin_prefetch(from->payload.data + at);
    return HM_OK;
}

/* The earlier run wins a tie, which keeps a sort stable. There is no branch to mispredict. */
static bool comes_first(struct hm_merge_head a, struct hm_merge_head b)
{
    return (a.key < b.key) | ((a.key == b.key) & (a.source < b.source));
}

static void sift_down(hm_run_merger *merger, size_t at)
{
    struct hm_merge_head *heap = merger->heap, moved = heap[at];
    size_t count = merger->heap_count;
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && comes_first(heap[child + 1], heap[child]);
        if (!comes_first(heap[child], moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static void close_sources(hm_run_merger *merger)
{
    for (size_t i = 0; i < merger->source_count; i++)
        hm_spool_cursor_free(&merger->sources[i].cursor);
    merger->source_count = merger->heap_count = 0;
    merger->top_is_taken = false;
}

static hm_status open_sources(hm_run_merger *merger, size_t first, size_t count, hm_error *err)
{
    close_sources(merger);
    for (size_t i = 0; i < count; i++) {
        struct hm_merge_source *source = &merger->sources[merger->source_count++];
        size_t read_ahead =
            hm_max_size(hm_min_size(merger->memory / count, MOST_READ_AHEAD), LEAST_READ_AHEAD);
        source->cursor = hm_spool_cursor_over(merger->runs.at[first + i], read_ahead);
        struct hm_merge_head *head = &merger->heap[merger->heap_count++];
        head->source = i;
        HM_TRY(read_record(source, &head->key, err));
    }
    for (size_t i = merger->heap_count / 2; i-- > 0;)
        sift_down(merger, i);
    return HM_OK;
}

static hm_status next_merged(hm_run_merger *merger, hm_sorted *record, hm_error *err)
{
    struct hm_merge_head *top = merger->heap;
    if (merger->top_is_taken) {
        struct hm_merge_source *source = &merger->sources[top->source];
        if (hm_spool_is_at_end(&source->cursor))
            *top = merger->heap[--merger->heap_count];
        else
            HM_TRY(read_record(source, &top->key, err));
        sift_down(merger, 0);
    }
    merger->top_is_taken = merger->heap_count > 0;
    *record = merger->top_is_taken ? (hm_sorted){top->key, merger->sources[top->source].payload}
                                   : (hm_sorted){0};
    return HM_OK;
}

static hm_status merge_groups(hm_run_merger *merger, size_t fan_in, hm_spool *merged, hm_error *err)
{
    size_t groups = 0;
    hm_spool_free(merged);
    merged->memory = hm_min_size(merger->memory, 128 << 10);
    for (size_t first = 0; first < merger->runs.count; first += fan_in) {
        uint64_t start = hm_spool_size(merged);
        HM_TRY(open_sources(merger, first, hm_min_size(fan_in, merger->runs.count - first), err));
        hm_sorted record;
        HM_TRY(next_merged(merger, &record, err));
        while (record.payload.data) {
            HM_TRY(hm_run_write(merged, record, err));
            HM_TRY(next_merged(merger, &record, err));
        }
        merger->runs.at[groups++] = hm_spool_since(merged, start);
    }
    merger->runs.count = groups;
    return HM_OK;
}

static hm_status start(hm_run_merger *merger, hm_error *err)
{
    size_t fan_in = hm_max_size(merger->memory / LEAST_READ_AHEAD, LEAST_FAN_IN);
    merger->has_started = true;
    merger->sources = HM_NEW(struct hm_merge_source, hm_min_size(fan_in, merger->runs.count));
    merger->heap = HM_NEW(struct hm_merge_head, hm_min_size(fan_in, merger->runs.count));
    if (!merger->sources || !merger->heap)
        return hm_out_of_memory(err);
    for (size_t pass = 0; merger->runs.count > fan_in; pass++)
        HM_TRY(merge_groups(merger, fan_in, &merger->merged[pass % 2], err));
    return open_sources(merger, 0, merger->runs.count, err);
}

hm_status hm_run_merger_next(hm_run_merger *merger, hm_sorted *record, hm_error *err)
{
    if (!merger->has_started)
        HM_TRY(start(merger, err));
    return next_merged(merger, record, err);
}

void hm_run_merger_free(hm_run_merger *merger)
{
    close_sources(merger);
    free(merger->sources);
    free(merger->heap);
    free(merger->runs.at);
    hm_spool_free(&merger->merged[0]);
    hm_spool_free(&merger->merged[1]);
    *merger = (hm_run_merger){.memory = merger->memory};
}
