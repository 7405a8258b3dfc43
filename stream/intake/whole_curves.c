#include "stream/intake/whole_curves.h"

#include "stream/intake/admission.h"
#include "stream/tracks/trips/extent.h"

enum { BLOCK_POINTS = 256 };

typedef struct {
    hm_intake *intake;
    const hm_curve *curve;
    bool is_last_piece;
} preparation;

bool hm_changes_curves(const hm_intake *intake)
{
    const hm_track_rules *rules = &intake->curve_rules;
    return rules->max_jump > 0 || rules->min_extent > 0 || rules->despike;
}

/* Most curves do, and need not go through the builder. */
static bool stays_whole(const hm_track_rules *rules, hm_line line, bool has_times)
{
    if (has_times && (rules->max_gap > 0 || rules->stop > 0 || rules->max_speed > 0))
        return false;
    for (size_t i = 1; rules->max_jump > 0 && i < line.count; i++)
        if (hm_is_jump(rules, line.points[i - 1], line.points[i]))
            return false;
    return !(rules->despike && hm_may_have_spike(line, rules->units)) &&
           !(rules->min_extent > 0 && hm_fits_in_circle(line, rules->units, rules->min_extent));
}

/* Drops count with the record of the manifest that follows them, so once only across resumes. Says
 * whether there were any. */
static bool count_drops(hm_intake *intake)
{
    uint64_t *dropped = intake->curve_builder.dropped, any = 0;
    bool is_new = !hm_manifest_is_replaying(&intake->manifest);
    for (size_t cause = 0; cause < HM_DROP_KINDS; cause++) {
        intake->info.dropped[cause] += is_new ? dropped[cause] : 0;
        any |= dropped[cause];
        dropped[cause] = 0;
    }
    return any;
}

static hm_status take_piece(void *context, const hm_trip *built, hm_error *err)
{
    const preparation *work = context;
    hm_intake *intake = work->intake;
    const hm_track_rules *rules = &intake->curve_rules;
    hm_trip trip = *built;
    if (isnan(trip.curve.time) ||
        (rules->stop == 0 && (work->is_last_piece || rules->max_gap == 0)))
        trip.curve.time = work->curve->time;
    trip.position = hm_intake_position(intake);
    trip.piece = ++intake->input.pieces;
    count_drops(intake);
    return hm_admit_curve(intake, &trip, err);
}

static hm_status build_pieces(preparation *work, hm_line given, const double *times, hm_error *err)
{
    hm_intake *intake = work->intake;
    hm_trip_builder *builder = &intake->curve_builder;
    builder->rules = &intake->curve_rules;
    builder->sink = (hm_trip_sink){work, take_piece};
    hm_trip_builder_begin(builder, work->curve->id, work->curve->weight, NULL);
    double missing = intake->options.missing, time = NAN;
    for (size_t i = 0; i < given.count;) {
        hm_timed_point block[BLOCK_POINTS];
        size_t count = 0;
        for (; i < given.count && count < BLOCK_POINTS; i++) {
            if (given.points[i].x == missing || given.points[i].y == missing)
                continue;
            time = times && isfinite(times[i]) ? times[i] : time;
            block[count++] = (hm_timed_point){.point = given.points[i], .time = time};
        }
        HM_TRY(hm_trip_builder_add(builder, block, count, err));
    }
    work->is_last_piece = builder->undecided_count == 0;
    return hm_trip_builder_end(builder, err);
}

hm_status hm_prepare_curve(hm_intake *intake, const hm_curve *curve, hm_line given,
                           const double *times, hm_error *err)
{
    bool has_times = times && (!isnan(times[0]) || !isnan(times[given.count - 1]));
    *(has_times ? &intake->found.timed : &intake->found.untimed) += 1;
    if (stays_whole(&intake->curve_rules, curve->line, times)) {
        hm_trip trip = {*curve, times && isfinite(times[0]) ? times[0] : NAN,
                        hm_intake_position(intake), ++intake->input.pieces, NULL};
        return hm_admit_curve(intake, &trip, err);
    }
    preparation work = {intake, curve, false};
    HM_TRY(build_pieces(&work, given, times, err));
    if (count_drops(intake))
        hm_manifest_count(&intake->manifest, curve);
    return HM_OK;
}

hm_status hm_prepare_curves(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    for (size_t first = 0, end; first < curves->count; first = end + 1) {
        end = hm_changes_curves(intake) ? first : curves->count;
        while (end < curves->count &&
               stays_whole(&intake->curve_rules, hm_line_at(curves, end), false))
            end++;
        hm_curves unchanged = hm_curves_slice(curves, first, end - first);
        intake->found.untimed += unchanged.count;
        HM_TRY(hm_admit_curves(intake, &unchanged, err));
        if (end == curves->count)
            break;
        hm_curve curve = hm_curve_at(curves, end);
        hm_intake_next_row(intake, 0);
        HM_TRY(hm_prepare_curve(intake, &curve, curve.line, NULL, err));
    }
    return HM_OK;
}
