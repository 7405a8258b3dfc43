/* Centres with their numbers, from a file or from a result. */
#include "hausmeans/result.h"

#include "core/base/sized.h"
#include "stream/intake/intake.h"
#include "stream/result/antimeridian.h"
#include "stream/result/result_log.h"
#include "stream/text/ascii.h"
#include "stream/text/number.h"

enum { MOST_NUMBER_DIGITS = 9, MOST_PARTS = 4 * HM_MAX_K };

typedef struct {
    hm_centres view; /* first, so that its address is that of the whole */
    hm_batch curves;
    uint32_t numbers[HM_MAX_K];
    double rms_distances[HM_MAX_K];
} owned_centres;

/* The reader gives one property of each curve, as its id, so a file is read once for each. */
typedef struct {
    const char *name;
    hm_last_result file;
    hm_reader_options options;
    hm_centres *view;
    hm_batch parts;
    size_t firsts[MOST_PARTS];
} reading;

static hm_status fail_too_many(const reading *work, hm_error *err)
{
    return hm_fail(err, HM_ERR_DATA, "%s holds more than the limit of %d centres", work->name,
                   HM_MAX_K);
}

static hm_status collect(void *context, const hm_curves *curves, hm_error *err)
{
    reading *work = context;
    if (curves->count > MOST_PARTS - work->parts.count)
        return fail_too_many(work, err);
    work->parts.units = curves->units;
    return hm_batch_add_all(&work->parts, curves, err);
}

static hm_status refuse_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    (void)summary;
    return hm_fail(err, HM_ERR_DATA, "%s is a summary, not centres; cluster finds them from it",
                   ((reading *)context)->name);
}

static hm_status feed(hm_reader *reader, reading *work, hm_error *err)
{
    HM_TRY(hm_reader_begin(reader, work->name, err));
    HM_TRY(hm_reader_feed(reader, work->file.text.data, work->file.text.size, err));
    HM_TRY(hm_reader_end(reader, err));
    HM_TRY(hm_reader_finish(reader, err));
    if (work->parts.count == 0)
        return hm_fail(err, HM_ERR_DATA, "%s holds no centres", work->name);
    const hm_reader_info *info = hm_reader_describe(reader);
    work->view->has_plane_origin = info->has_plane_origin;
    work->view->plane_origin = info->plane_origin;
    work->view->units_are_assumed = !work->options.force_units && info->units == HM_PLANAR &&
                                    info->columns[HM_COLUMN_GEOMETRY] && !info->crs &&
                                    !work->file.is_result;
    return HM_OK;
}

static hm_status read_parts(reading *work, const char *id_column, hm_error *err)
{
    hm_reader_options how;
    hm_reader_options_init(&how, sizeof how);
    how.force_units = work->options.force_units;
    how.units = work->options.units;
    how.columns[HM_COLUMN_ID] = id_column;
    how.columns[HM_COLUMN_WEIGHT] = id_column ? "none" : NULL;
    how.threads = 1;
    hm_sink sink = {.context = work, .curves = collect, .summary = refuse_summary};
    hm_reader *reader;
    HM_TRY(hm_reader_create(&how, &sink, &reader, err));
    hm_batch_clear(&work->parts);
    hm_status status = feed(reader, work, err);
    hm_reader_destroy(reader);
    /* A centre is never skipped, as the others would take its curves. */
    char *advice = status == HM_ERR_DATA && err ? strstr(err->message, HM_SKIP_BAD_ADVICE) : NULL;
    if (advice)
        *advice = '\0';
    return status;
}

/* The same, where it is no fault if the file lacks the column. */
static hm_status try_column(reading *work, const char *column, bool *has_it, hm_error *err)
{
    hm_status status = read_parts(work, column, NULL);
    *has_it = status == HM_OK;
    return status == HM_ERR_MEMORY ? hm_out_of_memory(err) : HM_OK;
}

static bool read_number(hm_text id, uint32_t *number)
{
    if (id.size > 2 && memcmp(id.data + id.size - 2, ".0", 2) == 0)
        id.size -= 2; /* as a data frame writes a column that has become floating point */
    *number = 0;
    for (size_t i = 0; i < id.size; i++) {
        if (i == MOST_NUMBER_DIGITS || !hm_is_digit(id.data[i]))
            return false;
        *number = *number * 10 + hm_digit_value(id.data[i]);
    }
    return id.size > 0;
}

static void publish(owned_centres *centres)
{
    centres->view.curves = hm_batch_view(&centres->curves);
    centres->view.curves.weights = NULL; /* a centre's weight must not move the plane */
    centres->view.numbers = centres->numbers;
}

static hm_status read_curves(reading *work, owned_centres *centres, bool *numbered, hm_error *err)
{
    HM_TRY(try_column(work, "cluster", numbered, err));
    if (!*numbered)
        HM_TRY(read_parts(work, NULL, err));
    hm_curves parts = hm_batch_view(&work->parts);
    HM_TRY(hm_join_at_antimeridian(&parts, &centres->curves, work->firsts, err));
    if (centres->curves.count > HM_MAX_K)
        return fail_too_many(work, err);
    publish(centres);
    const hm_curves *curves = &centres->view.curves;
    for (size_t i = 0; *numbered && i < curves->count; i++)
        *numbered = read_number(hm_id_at(curves, i), &centres->numbers[i]);
    for (uint32_t i = 0; !*numbered && i < curves->count; i++)
        centres->numbers[i] = i;
    return HM_OK;
}

static hm_status read_rms_distances(reading *work, owned_centres *centres, hm_error *err)
{
    size_t count = work->parts.count;
    bool has_all;
    HM_TRY(try_column(work, "rms_distance", &has_all, err));
    hm_curves parts = hm_batch_view(&work->parts);
    has_all = has_all && parts.count == count;
    for (size_t i = 0; has_all && i < centres->curves.count; i++) {
        hm_text cell = hm_id_at(&parts, work->firsts[i]);
        const char *end = cell.data + cell.size;
        has_all = hm_number_scan(cell.data, end, '.', &centres->rms_distances[i]) == end;
    }
    centres->view.rms_distances = has_all ? centres->rms_distances : NULL;
    return HM_OK;
}

static hm_status read_all(reading *work, hm_text file, const hm_reader_options *options,
                          owned_centres *centres, hm_error *err)
{
    hm_reader_options_init(&work->options, sizeof work->options);
    HM_TRY(hm_sized_read(&work->options, sizeof work->options, options, "hm_reader_options_init",
                         err));
    HM_TRY(hm_find_last_result(work->name, file, &work->file, err));
    hm_centres *view = work->view = &centres->view;
    bool numbered;
    HM_TRY(read_curves(work, centres, &numbered, err));
    if (numbered)
        HM_TRY(read_rms_distances(work, centres, err));
    view->units_are_assumed = view->units_are_assumed && view->rms_distances;
    view->directed = work->file.directed;
    view->trim = work->file.trim;
    view->outlier_distance = work->file.outlier_distance;
    return HM_OK;
}

hm_status hm_centres_read(const char *name, const void *bytes, size_t size,
                          const hm_reader_options *options, hm_centres **out, hm_error *err)
{
    hm_error unwanted;
    owned_centres *centres = HM_NEW(owned_centres, 1);
    reading *work = HM_NEW(reading, 1);
    hm_status status = centres && work ? HM_OK : hm_out_of_memory(err);
    if (status == HM_OK) {
        work->name = name;
        status = read_all(work, (hm_text){bytes, size}, options, centres, err ? err : &unwanted);
        hm_batch_free(&work->parts);
        hm_bytes_free(&work->file.unpacked);
    }
    free(work);
    *out = status == HM_OK ? &centres->view : NULL;
    if (status != HM_OK)
        hm_centres_destroy((hm_centres *)centres);
    return status;
}

hm_status hm_centres_from_result(const hm_result *result, hm_centres **out, hm_error *err)
{
    *out = NULL;
    owned_centres *centres = HM_NEW(owned_centres, 1);
    if (!centres || hm_batch_assign(&centres->curves, &result->centres, err) != HM_OK) {
        hm_centres_destroy((hm_centres *)centres);
        return hm_out_of_memory(err);
    }
    for (size_t i = 0; i < result->centres.count; i++) {
        centres->numbers[i] = result->numbers[i];
        centres->rms_distances[i] = result->rms_distances[i];
    }
    centres->view = (hm_centres){.has_plane_origin = result->centres.units == HM_LONLAT,
                                 .plane_origin = result->plane_origin,
                                 .directed = result->directed,
                                 .trim = result->trim,
                                 .outlier_distance = result->outlier_distance,
                                 .rms_distances = centres->rms_distances};
    publish(centres);
    *out = &centres->view;
    return HM_OK;
}

void hm_centres_destroy(hm_centres *centres)
{
    owned_centres *owned = (owned_centres *)centres;
    if (!owned)
        return;
    hm_batch_free(&owned->curves);
    free(owned);
}
