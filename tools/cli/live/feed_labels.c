#include "live/feed_labels.h"

#include "base/messages.h"
#include "live/label_file.h"
#include "result/labels.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CURVES = 10000, MOST_BYTES = 4 << 20 };

typedef struct {
    char *bytes;
    size_t size, capacity;
} array;

typedef enum { VERTICES, STARTS, ID_TEXT, ID_STARTS, ORIGINS, ARRAY_TOTAL } array_id;

struct feed_labels {
    hm_label_options how;
    label_file table;
    hm_assigner *assigner;
    routes current;
    array waiting[ARRAY_TOTAL];
    size_t count;
    hm_units units;
    bool has_unsynced_rows;
};

static hm_status append(void *context, const void *bytes, size_t size, hm_error *err)
{
    array *to = context;
    if (size > to->capacity - to->size) {
        char *larger = realloc(to->bytes, 2 * (to->size + size));
        if (!larger)
            return FAIL_MEMORY(err);
        *to = (array){larger, to->size, 2 * (to->size + size)};
    }
    if (size > 0)
        memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
    return HM_OK;
}

hm_status routes_from_result(const hm_result *result, routes *out, hm_error *err)
{
    array written = {0};
    hm_status status = result->centres.count > 0
                           ? hm_result_write(result, NULL, &(hm_output){&written, append}, err)
                           : HM_OK;
    *out = (routes){written.bytes, written.size};
    return status;
}

hm_status feed_labels_create(const cli_options *options, feed_labels **out, hm_error *err)
{
    feed_labels *all = *out = calloc(1, sizeof *all);
    if (!all)
        return FAIL_MEMORY(err);
    all->how = labels_options(options);
    return label_file_open(&all->table, options->labels, options->state, &all->how, err);
}

/* Adds one curve's items, and the offset of their end. */
static hm_status add_items(array *items, array *starts, const void *added, size_t count,
                           size_t item_size, hm_error *err)
{
    if (starts->size == 0)
        TRY(append(starts, &(size_t){0}, sizeof(size_t), err));
    TRY(append(items, added, count * item_size, err));
    return append(starts, &(size_t){items->size / item_size}, sizeof(size_t), err);
}

hm_status feed_labels_add(feed_labels *all, const hm_curves *curves, const hm_origin *origins,
                          uint64_t position, hm_error *err)
{
    if (!all)
        return HM_OK;
    if (!all->assigner && all->count == 0)
        all->how.position = position;
    all->units = curves->units;
    array *waiting = all->waiting;
    for (size_t i = 0; i < curves->count; i++, all->count++) {
        const size_t *starts = curves->starts, *ids = curves->id_starts;
        TRY(add_items(&waiting[VERTICES], &waiting[STARTS], curves->vertices + starts[i],
                      starts[i + 1] - starts[i], sizeof(hm_point), err));
        size_t id_size = ids ? ids[i + 1] - ids[i] : 0;
        TRY(add_items(&waiting[ID_TEXT], &waiting[ID_STARTS],
                      id_size ? curves->id_text + ids[i] : "", id_size, 1, err));
        TRY(append(&waiting[ORIGINS], origins ? &origins[i] : NULL, origins ? sizeof *origins : 0,
                   err));
    }
    return all->current.size > 0 && feed_labels_are_full(all) ? feed_labels_flush(all, false, err)
                                                              : HM_OK;
}

static hm_status write_rows(void *context, const hm_labels *rows, hm_error *err)
{
    feed_labels *all = context;
    hm_output table = label_file_output(&all->table);
    if (all->table.stream)
        status_erase();
    return hm_labels_write(rows, &all->how, &table, err);
}

/* The assigner is made when the first curves are labelled, as it must know their position. */
static hm_status use_routes(feed_labels *all, hm_error *err)
{
    hm_centres *centres;
    TRY(hm_centres_read("the routes for the labels", all->current.bytes, all->current.size, NULL,
                        &centres, err));
    hm_status status =
        all->assigner ? hm_assigner_set_centres(all->assigner, centres, err)
                      : hm_assigner_create(centres, &all->how, &(hm_label_sink){all, write_rows},
                                           &all->assigner, err);
    hm_centres_destroy(centres);
    return status;
}

hm_status feed_labels_set_routes(feed_labels *all, const void *bytes, size_t size, hm_error *err)
{
    if (!all || size == 0)
        return HM_OK;
    char *copy = malloc(size);
    if (!copy)
        return FAIL_MEMORY(err);
    free(all->current.bytes);
    all->current = (routes){memcpy(copy, bytes, size), size};
    return all->assigner ? use_routes(all, err) : HM_OK;
}

routes feed_labels_routes(const feed_labels *all)
{
    return all ? all->current : (routes){0};
}

static hm_status label_waiting(feed_labels *all, hm_error *err)
{
    if (!all->assigner)
        TRY(use_routes(all, err));
    array *waiting = all->waiting;
    hm_curves curves = {.count = all->count,
                        .vertices = (const void *)waiting[VERTICES].bytes,
                        .starts = (const void *)waiting[STARTS].bytes,
                        .id_text = waiting[ID_TEXT].size ? waiting[ID_TEXT].bytes : "",
                        .id_starts = (const void *)waiting[ID_STARTS].bytes,
                        .units = all->units};
    const void *origins = waiting[ORIGINS].size ? waiting[ORIGINS].bytes : NULL;
    all->count = 0;
    for (array_id id = 0; id < ARRAY_TOTAL; id++)
        waiting[id].size = 0;
    all->has_unsynced_rows = true;
    TRY(hm_assigner_add(all->assigner, &curves, origins, err));
    return label_file_flush(&all->table, false, err);
}

hm_status feed_labels_flush(feed_labels *all, bool is_durable, hm_error *err)
{
    if (!all || all->current.size == 0)
        return HM_OK;
    if (all->count > 0)
        TRY(label_waiting(all, err));
    if (!is_durable || !all->has_unsynced_rows)
        return HM_OK;
    all->has_unsynced_rows = false;
    return label_file_flush(&all->table, true, err);
}

bool feed_labels_need_routes(const feed_labels *all)
{
    return all && all->count > 0 && all->current.size == 0;
}

bool feed_labels_are_full(const feed_labels *all)
{
    return all && (all->count >= MOST_CURVES ||
                   all->waiting[VERTICES].size + all->waiting[ID_TEXT].size >= MOST_BYTES);
}

void feed_labels_warn_of_waiting(const feed_labels *all)
{
    if (feed_labels_need_routes(all))
        say_warning("no result had routes, as the window was empty each time, so tracks are left "
                    "without a label (%s); give a shorter --every or a longer --window",
                    hm_figure_count(all->count).text);
}

void feed_labels_destroy(feed_labels *all)
{
    if (!all)
        return;
    hm_assigner_destroy(all->assigner);
    label_file_close(&all->table);
    free(all->current.bytes);
    for (array_id id = 0; id < ARRAY_TOTAL; id++)
        free(all->waiting[id].bytes);
    free(all);
}
