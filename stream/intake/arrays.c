#include "stream/intake/arrays.h"

#include "core/base/random.h"
#include "core/base/sized.h"
#include "stream/intake/track_warnings.h"
#include "stream/text/utf8.h"

enum { INTEGER_SIZE = sizeof "-9223372036854775808" };

static hm_text decimal_text(int64_t number, char text[INTEGER_SIZE])
{
    char *end = text + INTEGER_SIZE, *at = end;
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do
        *--at = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    if (number < 0)
        *--at = '-';
    return (hm_text){at, (size_t)(end - at)};
}

static bool is_utf8(hm_text text)
{
    if (hm_is_ascii(text))
        return true;
    while (text.size > 0)
        if (hm_utf8_take(&text).code == HM_NOT_UTF8)
            return false;
    return true;
}

/* `offsets` has one more than `count`, or is NULL. */
static hm_status check_offsets(const size_t *offsets, size_t count, const void *items,
                               const char *name, hm_error *err)
{
    for (size_t i = 0; offsets && i < count; i++)
        if (offsets[i + 1] < offsets[i] || (!items && offsets[i + 1] > offsets[i]))
            return hm_fail(err, HM_ERR_ARGUMENT, "%s[%zu] is %s", name, i + 1,
                           items ? "less than the one before" : "an offset into NULL");
    return HM_OK;
}

/* Planar is the default of a zeroed struct, so only degrees count as stated. */
static hm_status take_units(hm_intake *intake, hm_units units, hm_error *err)
{
    if ((unsigned)units > HM_LONLAT)
        return hm_fail(err, HM_ERR_ARGUMENT, "the units of the arrays are unknown");
    hm_intake_set_format(intake, "arrays", NULL);
    intake->input.is_arrays = true;
    return hm_intake_units(intake, units, units == HM_LONLAT, err);
}

static hm_status take_point(hm_intake *intake, const hm_points *points, size_t i, hm_error *err)
{
    uint64_t row = intake->input.row + 1;
    hm_fix fix = {.point = {points->x[i], points->y[i]},
                  .time = points->times ? points->times[i] : NAN,
                  .weight = points->weights ? points->weights[i] : 1,
                  .time_is_rank = points->times && points->times_are_ranks,
                  .split = points->splits ? hm_mix(1, (uint64_t)points->splits[i]) | 1 : 0};
    if (isnan(fix.point.x) || isnan(fix.point.y)) {
        hm_intake_skip(intake, HM_SKIP_NO_COORDINATES, row);
        return HM_OK;
    }
    char digits[INTEGER_SIZE];
    if (points->ids) {
        fix.id = decimal_text(points->ids[i], digits);
    } else if (points->id_starts) {
        fix.id =
            hm_id_at(&(hm_curves){.id_text = points->id_text, .id_starts = points->id_starts}, i);
        if (!is_utf8(fix.id))
            return hm_intake_bad(intake, row, err, "the id is not UTF-8");
    }
    return hm_intake_fix(intake, &fix, row, err);
}

hm_status hm_intake_point_arrays(hm_intake *intake, const hm_points *given, hm_error *err)
{
    hm_points points = {0};
    if (!given || given->size < offsetof(hm_points, id_starts) + sizeof points.id_starts)
        return hm_fail(err, HM_ERR_ARGUMENT, "the points' size must be sizeof(hm_points)");
    HM_TRY(hm_sized_read(&points, sizeof points, given, "sizeof(hm_points)", err));
    if (points.count == 0)
        return HM_OK;
    if (!points.x || !points.y || (points.ids && points.id_starts))
        return hm_fail(err, HM_ERR_ARGUMENT, "points need x and y, and at most one kind of id");
    HM_TRY(check_offsets(points.id_starts, points.count, points.id_text, "id_starts", err));
    HM_TRY(take_units(intake, points.units, err));
    for (size_t i = 0; i < points.count; i++)
        HM_TRY(take_point(intake, &points, i, err));
    hm_diagnose_feed(intake, false);
    return HM_OK;
}

/* Whether the curves can go on as one batch, with no copy and no message. */
static bool are_all_valid(const hm_curves *curves)
{
    for (size_t i = 0; curves->id_starts && i < curves->count; i++)
        if (!is_utf8(hm_id_at(curves, i)))
            return false;
    return hm_curves_check(curves, 1, NULL) == HM_OK;
}

hm_status hm_intake_curve_arrays(hm_intake *intake, const hm_curves *curves,
                                 const double *vertex_times, hm_error *err)
{
    if (!curves || (curves->count > 0 && !curves->starts))
        return hm_fail(err, HM_ERR_ARGUMENT, "curves need their starts");
    if (curves->count == 0)
        return HM_OK;
    HM_TRY(check_offsets(curves->starts, curves->count, curves->vertices, "starts", err));
    HM_TRY(check_offsets(curves->id_starts, curves->count, curves->id_text, "id_starts", err));
    HM_TRY(take_units(intake, curves->units, err));
    hm_curves all = *curves;
    all.units = intake->info.units;
    if (intake->input.units_are_stated && !vertex_times && are_all_valid(&all)) {
        return hm_intake_curves(intake, &all, err);
    }
    for (size_t i = 0; i < all.count; i++) {
        uint64_t row = intake->input.row + 1;
        hm_curve curve = hm_curve_at(&all, i);
        const double *times = vertex_times ? vertex_times + all.starts[i] : NULL;
        for (size_t v = curve.line.count; times && v > 0 && isnan(curve.time); v--)
            curve.time = times[v - 1];
        HM_TRY(is_utf8(curve.id) ? hm_intake_curve(intake, &curve, times, row, err)
                                 : hm_intake_bad(intake, row, err, "the id is not UTF-8"));
    }
    return HM_OK;
}
