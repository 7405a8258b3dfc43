#include "stream/result/label_store.h"

#include "core/base/curves.h"

#include <string.h>

enum {
    SPOOL_MEMORY = 1 << 18,
    MOST_TEXT_AT_ONCE = 1 << 18,
    DIGIT_BITS = 16,
    DIGITS = 1 << DIGIT_BITS,
    KEY_BITS = 64
};
static const double SUMMING_ERROR = 1e-12;

typedef struct {
    double distance, weight;
    uint32_t nearest;
    uint16_t id_size, forward;
} stored_row;

/* A source that differs from the one before follows, with its terminator. */
typedef struct {
    hm_origin origin;
    size_t source_size;
} stored_origin;

hm_label_store hm_label_store_empty(void)
{
    hm_spool spool = {.memory = SPOOL_MEMORY};
    return (hm_label_store){.rows = spool, .ids = spool, .origins = spool};
}

void hm_label_store_free(hm_label_store *store)
{
    hm_spool_free(&store->rows);
    hm_spool_free(&store->ids);
    hm_spool_free(&store->origins);
    hm_bytes_free(&store->source);
}

static hm_status put(hm_spool *spool, const void *bytes, size_t size, hm_error *err)
{
    char *room;
    HM_TRY(hm_spool_extend(spool, size, &room, err));
    memcpy(room, bytes, size);
    return HM_OK;
}

static hm_status take(hm_spool_cursor *cursor, void *bytes, size_t size, hm_error *err)
{
    const char *stored;
    if (size == 0)
        return HM_OK;
    HM_TRY(hm_spool_read(cursor, size, &stored, err));
    memcpy(bytes, stored, size);
    return HM_OK;
}

hm_status hm_label_store_add(hm_label_store *store, hm_label_batch *batch, hm_labeller *labeller,
                             const hm_curves *curves, hm_error *err)
{
    for (size_t first = 0; first < curves->count; first += batch->count) {
        hm_curves part;
        HM_TRY(hm_label_batch_measure(batch, labeller, curves, first, &part, err));
        for (size_t i = 0; i < part.count; i++) {
            hm_text id = hm_id_at(&part, i);
            stored_row row = {batch->distances[i], hm_weight_at(&part, i), batch->nearest[i],
                              (uint16_t)id.size, batch->forward[i]};
            HM_TRY(put(&store->rows, &row, sizeof row, err));
            HM_TRY(put(&store->ids, id.data, id.size, err));
        }
        store->count += part.count;
    }
    return HM_OK;
}

hm_status hm_label_store_add_origins(hm_label_store *store, const hm_origin *origins, size_t count,
                                     hm_error *err)
{
    for (size_t i = 0; i < count; i++) {
        stored_origin stored;
        memset(&stored, 0, sizeof stored);
        stored.origin = origins ? origins[i] : (hm_origin){.start = NAN, .end = NAN};
        const char *source = stored.origin.source ? stored.origin.source : "";
        if (store->source.size == 0 || strncmp(source, store->source.data, HM_MAX_ID_BYTES) != 0) {
            store->source.size = 0;
            HM_TRY(hm_bytes_append(&store->source, source, strnlen(source, HM_MAX_ID_BYTES), err));
            HM_TRY(hm_bytes_append(&store->source, "", 1, err));
            stored.source_size = store->source.size;
        }
        HM_TRY(put(&store->origins, &stored, sizeof stored, err));
        HM_TRY(put(&store->origins, store->source.data, stored.source_size, err));
    }
    store->origin_count += count;
    return HM_OK;
}

static hm_status visit_rows(const hm_label_store *store,
                            void (*visit)(void *context, const stored_row *row), void *context,
                            hm_error *err)
{
    hm_spool_cursor cursor = hm_spool_whole(&store->rows);
    hm_status status = HM_OK;
    for (uint64_t i = 0; i < store->count && status == HM_OK; i++) {
        stored_row row;
        status = take(&cursor, &row, sizeof row, err);
        if (status == HM_OK)
            visit(context, &row);
    }
    hm_spool_cursor_free(&cursor);
    return status;
}

/* Radix selection. Distances are not negative, so they are in the order of their bits. */
typedef struct {
    uint64_t prefix, mask; /* the bits that the cut is known to have */
    unsigned shift;        /* of the digit that is being found */
    double weights[DIGITS];
} selection;

static void count_digit(void *context, const stored_row *row)
{
    selection *pick = context;
    uint64_t key;
    memcpy(&key, &row->distance, sizeof key);
    if ((key & pick->mask) == pick->prefix)
        pick->weights[key >> pick->shift & (DIGITS - 1)] += row->weight;
}

/* Passes over the highest digits while their weight fits in `*allowance`, but not the lowest. */
static void choose_digit(selection *pick, double *allowance)
{
    size_t lowest = 0, digit = DIGITS - 1;
    while (lowest < digit && pick->weights[lowest] == 0)
        lowest++;
    for (; digit > lowest && pick->weights[digit] <= *allowance; digit--)
        *allowance -= pick->weights[digit];
    pick->prefix |= (uint64_t)digit << pick->shift;
    pick->mask |= (uint64_t)(DIGITS - 1) << pick->shift;
}

hm_status hm_label_store_find_cut(const hm_label_store *store, double trim, double *cut,
                                  hm_error *err)
{
    selection *pick = HM_NEW(selection, 1);
    if (!pick)
        return hm_out_of_memory(err);
    hm_status status = HM_OK;
    double allowance = 0;
    for (pick->shift = KEY_BITS; pick->shift > 0 && status == HM_OK;) {
        pick->shift -= DIGIT_BITS;
        memset(pick->weights, 0, sizeof pick->weights);
        status = visit_rows(store, count_digit, pick, err);
        for (size_t digit = 0; pick->mask == 0 && digit < DIGITS; digit++)
            allowance += trim * (1 + SUMMING_ERROR) * pick->weights[digit];
        choose_digit(pick, &allowance);
    }
    memcpy(cut, &pick->prefix, sizeof *cut);
    free(pick);
    return status;
}

typedef struct {
    double cut;
    hm_tally *tallies, *outliers;
} sums;

static void add_to_tally(void *context, const stored_row *row)
{
    sums *all = context;
    hm_tally *tally = row->distance > all->cut ? all->outliers : &all->tallies[row->nearest];
    tally->weight += row->weight;
    tally->cost += row->weight * row->distance * row->distance;
}

hm_status hm_label_store_tally(const hm_label_store *store, double cut, hm_tally *tallies,
                               hm_tally *outliers, hm_error *err)
{
    return visit_rows(store, add_to_tally, &(sums){cut, tallies, outliers}, err);
}

/* What a batch read from the store points into. */
typedef struct {
    hm_spool_cursor rows, ids, origins;
    size_t id_starts[HM_LABELS_AT_ONCE + 1];
    char id_text[MOST_TEXT_AT_ONCE + HM_MAX_ID_BYTES];
    hm_origin batch_origins[HM_LABELS_AT_ONCE];
    char sources[MOST_TEXT_AT_ONCE + HM_MAX_ID_BYTES + 1];
    size_t source_at, source_end; /* of the latest in `sources` */
} playback;

static hm_status read_origin(playback *play, size_t at, hm_error *err)
{
    stored_origin stored;
    HM_TRY(take(&play->origins, &stored, sizeof stored, err));
    if (stored.source_size > 0) {
        play->source_at = play->source_end;
        play->source_end += stored.source_size;
        HM_TRY(take(&play->origins, play->sources + play->source_at, stored.source_size, err));
    }
    play->batch_origins[at] = stored.origin;
    play->batch_origins[at].source = play->sources + play->source_at;
    return HM_OK;
}

static hm_status read_batch(playback *play, hm_label_batch *batch, bool has_origins, hm_error *err)
{
    play->source_end -= play->source_at;
    memmove(play->sources, play->sources + play->source_at, play->source_end);
    play->source_at = 0;
    for (batch->count = 0;
         play->rows.offset < play->rows.end && batch->count < HM_LABELS_AT_ONCE;) {
        size_t at = batch->count++;
        stored_row row;
        HM_TRY(take(&play->rows, &row, sizeof row, err));
        HM_TRY(take(&play->ids, play->id_text + play->id_starts[at], row.id_size, err));
        play->id_starts[at + 1] = play->id_starts[at] + row.id_size;
        batch->nearest[at] = row.nearest;
        batch->distances[at] = row.distance;
        batch->forward[at] = row.forward;
        if (has_origins)
            HM_TRY(read_origin(play, at, err));
        if (play->id_starts[at + 1] > MOST_TEXT_AT_ONCE || play->source_end > MOST_TEXT_AT_ONCE)
            break;
    }
    return HM_OK;
}

hm_status hm_label_store_deliver(const hm_label_store *store, hm_label_batch *batch,
                                 const hm_numbering *numbering, const hm_label_sink *sink,
                                 hm_error *err)
{
    playback *play = HM_NEW(playback, 1);
    if (!play)
        return hm_out_of_memory(err);
    play->rows = hm_spool_whole(&store->rows);
    play->ids = hm_spool_whole(&store->ids);
    play->origins = hm_spool_whole(&store->origins);
    bool has_origins = store->origin_count == store->count;
    hm_curves ids = {.id_text = play->id_text, .id_starts = play->id_starts};
    hm_status status = HM_OK;
    while (status == HM_OK && play->rows.offset < play->rows.end) {
        status = read_batch(play, batch, has_origins, err);
        if (status == HM_OK)
            status = hm_label_batch_deliver(batch, numbering, &ids,
                                            has_origins ? play->batch_origins : NULL, sink, err);
    }
    hm_spool_cursor_free(&play->rows);
    hm_spool_cursor_free(&play->ids);
    hm_spool_cursor_free(&play->origins);
    free(play);
    return status;
}
