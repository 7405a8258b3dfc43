/* Centres with their numbers, from a file or from a result. */
#include "hausmeans/result.h"

#include "core/base/batch.h"
#include "core/base/sized.h"
#include "stream/text/ascii.h"

enum { MOST_NUMBER_DIGITS = 9 };

typedef struct {
    hm_centres view; /* first, so that its address is that of the whole */
    hm_batch curves;
    uint32_t *numbers;
} owned_centres;

typedef struct {
    const char *name;
    owned_centres *centres;
} collector;

static bool read_number(hm_text id, uint32_t *number)
{
    *number = 0;
    for (size_t i = 0; i < id.size; i++) {
        if (i == MOST_NUMBER_DIGITS || !hm_is_digit(id.data[i]))
            return false;
        *number = *number * 10 + hm_digit_value(id.data[i]);
    }
    return id.size > 0;
}

static hm_status publish(owned_centres *centres, hm_error *err)
{
    centres->view.curves = hm_batch_view(&centres->curves);
    centres->view.curves.weights = NULL; /* a centre's weight must not move the plane */
    centres->view.numbers = centres->numbers = HM_NEW(uint32_t, centres->curves.count);
    return centres->numbers ? HM_OK : hm_out_of_memory(err);
}

static void number_centres(owned_centres *centres, bool by_id)
{
    const hm_curves *curves = &centres->view.curves;
    for (size_t i = 0; by_id && i < curves->count; i++)
        by_id = read_number(hm_id_at(curves, i), &centres->numbers[i]);
    for (uint32_t i = 0; !by_id && i < curves->count; i++)
        centres->numbers[i] = i;
}

static hm_status collect(void *context, const hm_curves *curves, hm_error *err)
{
    collector *all = context;
    hm_batch *held = &all->centres->curves;
    if (curves->count > HM_MAX_K - held->count)
        return hm_fail(err, HM_ERR_DATA, "%s holds more than the limit of %d centres", all->name,
                       HM_MAX_K);
    held->units = curves->units;
    return hm_batch_add_all(held, curves, err);
}

static hm_status refuse_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    (void)summary;
    return hm_fail(err, HM_ERR_DATA, "%s is a summary, not centres; cluster finds them from it",
                   ((collector *)context)->name);
}

static hm_status feed(hm_reader *reader, hm_text file, const collector *all, hm_error *err)
{
    HM_TRY(hm_reader_begin(reader, all->name, err));
    HM_TRY(hm_reader_feed(reader, file.data, file.size, err));
    HM_TRY(hm_reader_end(reader, err));
    HM_TRY(hm_reader_finish(reader, err));
    if (all->centres->curves.count == 0)
        return hm_fail(err, HM_ERR_DATA, "%s holds no centres", all->name);
    const hm_reader_info *info = hm_reader_describe(reader);
    all->centres->view.has_plane_origin = info->has_plane_origin;
    all->centres->view.plane_origin = info->plane_origin;
    return publish(all->centres, err);
}

static hm_status parse(hm_text file, const hm_reader_options *given, const char *number_column,
                       collector *all, hm_error *err)
{
    hm_reader_options how;
    hm_reader_options_init(&how, sizeof how);
    how.force_units = given->force_units;
    how.units = given->units;
    how.columns[HM_COLUMN_ID] = number_column;
    how.threads = 1;
    hm_sink sink = {.context = all, .curves = collect, .summary = refuse_summary};
    hm_reader *reader;
    HM_TRY(hm_reader_create(&how, &sink, &reader, err));
    hm_batch_clear(&all->centres->curves);
    hm_status status = feed(reader, file, all, err);
    hm_reader_destroy(reader);
    if (status == HM_OK)
        number_centres(all->centres, number_column);
    return status;
}

static hm_status hand_over(hm_status status, owned_centres *centres, hm_centres **out)
{
    if (status == HM_OK)
        *out = &centres->view;
    else
        hm_centres_destroy(&centres->view);
    return status;
}

hm_status hm_centres_read(const char *name, const void *bytes, size_t size,
                          const hm_reader_options *options, hm_centres **out, hm_error *err)
{
    *out = NULL;
    hm_reader_options given;
    hm_reader_options_init(&given, sizeof given);
    HM_TRY(hm_sized_read(&given, sizeof given, options, "hm_reader_options_init", err));
    collector all = {name, HM_NEW(owned_centres, 1)};
    if (!all.centres)
        return hm_out_of_memory(err);
    hm_text file = {bytes, size};
    hm_status status = parse(file, &given, "cluster", &all, err);
    if (status == HM_ERR_DATA || status == HM_ERR_ARGUMENT)
        status = parse(file, &given, NULL, &all, err);
    return hand_over(status, all.centres, out);
}

static hm_status copy_from(const hm_result *result, owned_centres *centres, hm_error *err)
{
    HM_TRY(hm_batch_assign(&centres->curves, &result->centres, err));
    HM_TRY(publish(centres, err));
    memcpy(centres->numbers, result->numbers, result->centres.count * sizeof(uint32_t));
    centres->view.has_plane_origin = result->centres.units == HM_LONLAT;
    centres->view.plane_origin = result->plane_origin;
    return HM_OK;
}

hm_status hm_centres_from_result(const hm_result *result, hm_centres **out, hm_error *err)
{
    *out = NULL;
    owned_centres *centres = HM_NEW(owned_centres, 1);
    if (!centres)
        return hm_out_of_memory(err);
    return hand_over(copy_from(result, centres, err), centres, out);
}

void hm_centres_destroy(hm_centres *centres)
{
    owned_centres *owned = (owned_centres *)centres;
    if (!owned)
        return;
    hm_batch_free(&owned->curves);
    free(owned->numbers);
    free(owned);
}
