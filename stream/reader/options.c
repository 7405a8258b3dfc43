#include "stream/reader/options.h"

#include "core/base/array.h"
#include "core/base/sized.h"
#include "stream/reader/transcode.h"
#include "stream/tracks/live/assembler.h"

#include <string.h>

static const hm_reader_options DEFAULTS = {.missing = NAN};

void hm_reader_options_init(hm_reader_options *options, size_t size)
{
    hm_sized_init(options, size, &DEFAULTS, sizeof DEFAULTS);
}

static hm_status check(const hm_reader_options *options, hm_error *err)
{
    if ((unsigned)options->units > HM_LONLAT ||
        (unsigned)options->date_order > HM_DATES_MONTH_FIRST)
        return hm_fail(err, HM_ERR_ARGUMENT, "the reader's units or order of dates are unknown");
    if (!(options->max_gap >= 0) || !(options->max_jump >= 0))
        return hm_fail(err, HM_ERR_ARGUMENT, "`max_gap` and `max_jump` can't be negative");
    if (!(options->stop >= 0 || options->stop == HM_OFF) || !(options->max_speed >= 0) ||
        !(options->min_extent >= 0 || options->min_extent == HM_OFF) ||
        !(options->stop_radius >= 0))
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "`stop`, `stop_radius`, `min_extent` and `max_speed` can't be negative");
    if (!(options->metres_per_unit >= 0 && options->time_scale >= 0) ||
        isinf(options->metres_per_unit))
        return hm_fail(err, HM_ERR_ARGUMENT, "the reader's unit or time scale is out of range");
    if (options->decimal_mark && !strchr(".,", options->decimal_mark))
        return hm_fail(err, HM_ERR_ARGUMENT, "`decimal` must be a point or a comma");
    if (options->delimiter &&
        (strchr("\"\r\n", options->delimiter) || (unsigned char)options->delimiter > '~'))
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "`delimiter` must be an ASCII character, and no quote or line end");
    if (options->max_track_points > HM_LIVE_MOST_TRACK_POINTS)
        return hm_fail(err, HM_ERR_ARGUMENT, "`max_track_points` is limited to %d",
                       HM_LIVE_MOST_TRACK_POINTS);
    if (options->threads > HM_MAX_THREADS)
        return hm_fail(err, HM_ERR_ARGUMENT, "`threads` is limited to %d", HM_MAX_THREADS);
    if (options->encoding && !hm_encoding_is_known(options->encoding))
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "`encoding` \"%s\" is unknown; `iconv -l` lists the names",
                       options->encoding);
    return HM_OK;
}

static hm_status copy_string(const char **copy, const char *string, hm_error *err)
{
    hm_bytes bytes = {0};
    if (string)
        HM_TRY(hm_bytes_append(&bytes, string, strlen(string) + 1, err));
    *copy = bytes.data;
    return HM_OK;
}

hm_status hm_reader_options_copy(hm_reader_options *copy, const hm_reader_options *given,
                                 hm_error *err)
{
    hm_reader_options full = *copy = DEFAULTS;
    HM_TRY(hm_sized_read(&full, sizeof full, given, "hm_reader_options_init", err));
    HM_TRY(check(&full, err));
    *copy = full;
    copy->origins |= copy->point_rows;
    copy->encoding = NULL;
    memset((void *)copy->columns, 0, sizeof copy->columns);
    for (size_t i = 0; i < HM_COLUMN_SLOTS; i++)
        HM_TRY(copy_string(&copy->columns[i], full.columns[i], err));
    return copy_string(&copy->encoding, full.encoding, err);
}

void hm_reader_options_free(hm_reader_options *copy)
{
    for (size_t i = 0; i < HM_COLUMN_SLOTS; i++)
        free((void *)copy->columns[i]);
    free((void *)copy->encoding);
}
