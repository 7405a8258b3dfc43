/* Checks what parsers find, and applies the options that hold for every format. */
#include "stream/intake/intake.h"

#include "hausmeans/writer.h"
#include "stream/intake/admission.h"
#include "stream/intake/delivery.h"
#include "stream/intake/diagnostics.h"
#include "stream/intake/rules.h"
#include "stream/intake/whole_curves.h"

const hm_reader_options *hm_intake_options(const hm_intake *intake)
{
    return &intake->options;
}

hm_clusterer *hm_intake_clusterer(const hm_intake *intake)
{
    /* Work done ahead on a batch is lost if the batch is then cut up. */
    bool has_one = intake->sink.clusterer && !hm_changes_curves(intake);
    return has_one ? intake->sink.clusterer(intake->sink.context) : NULL;
}

hm_pool *hm_intake_pool(hm_intake *intake)
{
    return intake->pool;
}

hm_status hm_intake_units(hm_intake *intake, hm_units units, bool stated, hm_error *err)
{
    const hm_reader_options *options = &intake->options;
    units = options->force_units ? options->units : units;
    intake->input.units_are_stated = stated || options->force_units;
    if (intake->has_units && units != intake->info.units)
        return hm_intake_fail(
            intake, 0, err, "it is in %s, but %s is in %s; mixed units can't be compared%s",
            hm_units_name(units), intake->units_source, hm_units_name(intake->info.units),
            stated ? "" : " (`lonlat` or `planar` sets them for all inputs)");
    if (!intake->has_units)
        hm_text_show(intake->input.name, strlen(intake->input.name), intake->units_source,
                     HM_LABEL_SIZE);
    intake->has_units = true;
    intake->info.units = units;
    hm_rules_update(intake);
    return HM_OK;
}

void hm_intake_set_unit(hm_intake *intake, double metres_per_unit)
{
    intake->stated_unit = metres_per_unit;
    hm_rules_update(intake);
}

void hm_intake_set_row(hm_intake *intake, uint64_t row)
{
    intake->input.row = row;
    intake->input.pieces = 0;
    intake->input.row_is_set = true;
}

void hm_intake_same_record(hm_intake *intake)
{
    intake->input.row_is_set = true;
}

void hm_intake_expect_points(hm_intake *intake)
{
    intake->info.points_wait = true;
}

bool hm_intake_is_stopping(const hm_intake *intake)
{
    return intake->input.is_stopping;
}

uint64_t *hm_intake_table_zone(hm_intake *intake)
{
    return &intake->table_zone;
}

static bool is_missing(const hm_intake *intake, hm_point p)
{
    return p.x == intake->options.missing || p.y == intake->options.missing;
}

/* Receivers write a latitude of 91 for "unknown", so one such record is skipped with a warning. */
static hm_status reject(hm_intake *intake, const hm_curve *curve, uint64_t line, hm_error *err)
{
    hm_input *input = &intake->input;
    hm_error cause;
    if (hm_curve_check(curve, HM_PLANAR, &cause) != HM_OK)
        return hm_intake_bad(intake, line, err, "%s", cause.message);
    hm_curve_check(curve, HM_LONLAT, &cause);
    hm_box box = hm_line_box(curve->line);
    double pole = hm_coordinate_limit(HM_LONLAT).y;
    if (box.low.y >= -pole && box.high.y <= pole)
        return hm_intake_bad(intake, line, err, "%s", cause.message);
    if (input->beyond_pole.count == 0)
        input->first_beyond_pole = cause;
    hm_intake_count_skipped(intake, &input->beyond_pole, line);
    return HM_OK;
}

/* Copies the vertices that are not missing, and gives their count. */
static size_t keep_present(hm_intake *intake, hm_line line)
{
    size_t kept = 0;
    for (size_t i = 0; i < line.count; i++)
        if (!is_missing(intake, line.points[i]))
            intake->piece[kept++] = line.points[i];
    return kept;
}

hm_status hm_intake_curve(hm_intake *intake, const hm_curve *curve, const double *times,
                          uint64_t line, hm_error *err)
{
    hm_curve whole = *curve;
    if (!isnan(intake->options.missing)) {
        HM_TRY(HM_RESERVE(intake->piece, intake->piece_capacity, curve->line.count, err));
        whole.line = (hm_line){intake->piece, keep_present(intake, curve->line)};
    }
    if (whole.line.count == 0) {
        hm_intake_skip(intake, curve->line.count ? HM_SKIP_NO_COORDINATES : HM_SKIP_EMPTY, line);
        return HM_OK;
    }
    if (hm_curve_check(&whole, intake->info.units, NULL) != HM_OK)
        return reject(intake, &whole, line, err);
    HM_TRY(hm_rules_require(intake, err));
    hm_intake_next_row(intake, line);
    intake->input.records++;
    for (size_t i = 0; i < whole.line.count; i++)
        hm_diagnose_point(&intake->input, whole.line.points[i]);
    return hm_prepare_curve(intake, &whole, curve->line, times, err);
}

hm_status hm_intake_curves(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    if (intake->is_resuming)
        return hm_intake_fail_as_no_state(intake, err);
    HM_TRY(hm_rules_require(intake, err));
    if (isnan(intake->options.missing)) {
        intake->input.records += curves->count;
        return hm_prepare_curves(intake, curves, err);
    }
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        HM_TRY(hm_intake_curve(intake, &curve, NULL,
                               intake->input.is_arrays ? intake->input.row + 1 : 0, err));
    }
    return HM_OK;
}

/* The quick form of hm_curve_check, for one point. */
static bool is_valid(const hm_fix *fix, hm_units units)
{
    hm_point limit = hm_coordinate_limit(units);
    return fabs(fix->point.x) <= limit.x && fabs(fix->point.y) <= limit.y &&
           hm_weight_is_valid(fix->weight) && !isinf(fix->time) && fix->id.size <= HM_MAX_ID_BYTES;
}

/* Counted from 0 or from 1. */
static bool is_row_number(hm_text id, uint64_t row)
{
    uint64_t number = 0;
    for (size_t i = 0; i < id.size; i++)
        number = 10 * number + (uint64_t)(id.data[i] - '0');
    return id.size > 0 && row - number <= 1;
}

hm_status hm_intake_fix(hm_intake *intake, const hm_fix *fix, uint64_t line, hm_error *err)
{
    if (is_missing(intake, fix->point)) {
        hm_intake_skip(intake, HM_SKIP_NO_COORDINATES, line);
        return HM_OK;
    }
    if (!is_valid(fix, intake->info.units)) {
        hm_curve point = {{&fix->point, 1}, fix->weight, fix->time, fix->id};
        return reject(intake, &point, line, err);
    }
    HM_TRY(hm_rules_require(intake, err));
    hm_intake_next_row(intake, line);
    intake->input.records++;
    hm_diagnose_point(&intake->input, fix->point);
    if (!intake->found.has_own_ids)
        intake->found.has_own_ids = !is_row_number(fix->id, intake->input.row);
    return hm_admit_fix(intake, fix, err);
}

static void take_time_scale(hm_intake *intake, const hm_options *saved)
{
    const hm_span spans[] = {saved->window, saved->half_life};
    double *scale = &intake->options.time_scale;
    for (size_t i = 0; i < HM_COUNT_OF(spans); i++)
        if (spans[i].unit == HM_SPAN_SECONDS && (*scale == 0 || spans[i].length < *scale))
            *scale = spans[i].length;
    hm_rules_update(intake);
}

hm_status hm_intake_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err)
{
    const hm_clusterer_info *held = hm_clusterer_describe(summary);
    if (held->curves > 0 && held->units != intake->info.units)
        return hm_intake_fail(intake, 0, err,
                              "the summary is in %s, and `planar` or `lonlat` can't change that",
                              hm_units_name(held->units));
    if (intake->is_resuming)
        take_time_scale(intake, &held->options);
    return hm_admit_summary(intake, summary, err);
}
