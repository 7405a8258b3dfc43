/* The sink may take a checkpoint whenever it is called. So a record is counted in the manifest, or
 * leaves its queue, at the moment that it becomes part of the state. */
#include "stream/intake/admission.h"

#include "stream/intake/delivery.h"
#include "stream/intake/last_line.h"
#include "stream/intake/sorted_tracks.h"
#include "stream/intake/track_warnings.h"
#include "stream/text/ascii.h"

enum { LONE_POINTS = 2 };

/* A shorter pause may be the pipe's. */
static const double PAUSE_SECONDS = 1;

/* No curve is dated past the feed's clock, if curves age by their times. */
static hm_trip within_clock(const hm_intake *intake, const hm_trip *trip)
{
    hm_trip dated = *trip;
    if (intake->options.time_scale > 0 && trip->curve.time > intake->guard.clock.time)
        dated.curve.time = intake->guard.clock.time;
    return dated;
}

hm_status hm_take_live_trip(void *context, const hm_trip *trip, hm_error *err)
{
    hm_trip dated = within_clock(context, trip);
    return hm_deliver_track(context, &dated, err);
}

static hm_status pass_curve(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    return intake->collator ? hm_sort_behind_tracks(intake, trip, err)
                            : hm_deliver_trip(intake, trip, err);
}

/* The clock had been set by one sender, whose record is set aside if it is still a lone one. */
static hm_status follow_set_back(hm_intake *intake, hm_error *err)
{
    hm_assembler *live = &intake->live;
    double time = intake->guard.clock.time;
    intake->guard.has_set_back = false;
    intake->found.set_backs++;
    if (intake->info.latest_time > time)
        intake->info.latest_time = time;
    const hm_record *first = hm_clock_guard_next(&intake->guard);
    hm_assembler_set_back(live, first ? first->trip.curve.time : time);
    hm_open_track *ahead = NULL;
    for (hm_open_track *track = live->table.oldest[HM_FEED_CLOCK]; track; track = track->newer) {
        if (!(track->earliest - time > intake->guard.for_points.far))
            continue;
        if (ahead || track->count > LONE_POINTS)
            return HM_OK;
        ahead = track;
    }
    if (!ahead)
        return HM_OK;
    HM_TRY(hm_assembler_remove(live, ahead, err));
    hm_diagnose_set_aside(intake, hm_open_track_key(ahead), ahead->earliest, ahead->count);
    free(ahead);
    return HM_OK;
}

static hm_status release(hm_intake *intake, hm_record *record, hm_error *err)
{
    const hm_curve *curve = &record->trip.curve;
    hm_arrival point = hm_arrival_of(record);
    if (record->status.is_point && record->status.state != HM_RECORD_SET_ASIDE &&
        intake->options.live)
        HM_TRY(hm_assembler_prepare(&intake->live, &point, err));
    hm_record_queue_take(&intake->guard.held, record);
    if (record->status.state == HM_RECORD_EARLY)
        hm_diagnose_early(intake, curve->id, curve->time);
    hm_status status = HM_OK;
    hm_trip dated = within_clock(intake, &record->trip);
    if (record->status.state == HM_RECORD_SET_ASIDE)
        hm_diagnose_set_aside(intake, curve->id, curve->time, 1);
    else if (!record->status.is_point)
        status = pass_curve(intake, &dated, err);
    else if (intake->options.live)
        status = hm_assembler_add(&intake->live, &point, err);
    else
        status = hm_sort_point(intake, point.key, point.weight, &point.sample, err);
    free(record);
    return status;
}

hm_status hm_admit_decided(hm_intake *intake, hm_error *err)
{
    if (intake->guard.has_set_back)
        HM_TRY(follow_set_back(intake, err));
    for (hm_record *record; (record = hm_clock_guard_next(&intake->guard));)
        HM_TRY(release(intake, record, err));
    return HM_OK;
}

static hm_status guard_curve(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    hm_clock_guard *guard = &intake->guard;
    const hm_curve *curve = &trip->curve;
    if (intake->options.time_scale == 0 || isnan(curve->time))
        return pass_curve(intake, trip, err);
    if (hm_clock_guard_passes(guard, false, curve->time)) {
        hm_clock_guard_believe(guard, false, curve->id, curve->time);
        return pass_curve(intake, trip, err);
    }
    /* A checkpoint has no room for a longer one. */
    if (curve->line.count > HM_LIVE_MOST_TRACK_POINTS) {
        hm_trip dated = within_clock(intake, trip);
        return pass_curve(intake, &dated, err);
    }
    HM_TRY(hm_clock_guard_hold(guard, trip, false, 0, err));
    return hm_admit_decided(intake, err);
}

static hm_status admit_waiting(hm_intake *intake, hm_error *err)
{
    hm_status status = hm_admit_decided(intake, err);
    while (status == HM_OK && intake->provisional.first) {
        hm_record *record = hm_record_queue_take(&intake->provisional, intake->provisional.first);
        hm_last_line_settle_curves(intake);
        status = guard_curve(intake, &record->trip, err);
        free(record);
    }
    return status;
}

static inline hm_status admit_any_waiting(hm_intake *intake, hm_error *err)
{
    bool any = hm_clock_guard_next(&intake->guard) ||
               (intake->provisional.first && !intake->input.has_last_line);
    return any ? admit_waiting(intake, err) : HM_OK;
}

hm_status hm_admit_curve(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    bool was_counted = hm_manifest_is_replaying(&intake->manifest), is_provisional = false;
    if (!was_counted)
        HM_TRY(admit_any_waiting(intake, err));
    if (!was_counted && intake->input.is_on_last_line)
        HM_TRY(hm_last_line_hold_curve(intake, trip, &is_provisional, err));
    hm_manifest_count(&intake->manifest, &trip->curve);
    return was_counted || is_provisional ? HM_OK : guard_curve(intake, trip, err);
}

/* How many curves from the first on the guard believes at once. */
static size_t believe_curves(hm_intake *intake, const hm_curves *curves)
{
    if (intake->options.time_scale == 0 || !curves->times)
        return curves->count;
    size_t count = 0;
    for (; count < curves->count &&
           hm_clock_guard_passes(&intake->guard, false, curves->times[count]);
         count++)
        if (!isnan(curves->times[count]))
            hm_clock_guard_believe(&intake->guard, false, hm_id_at(curves, count),
                                   curves->times[count]);
    return count;
}

hm_status hm_admit_curves(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    for (size_t first = 0, count; first < curves->count; first += hm_max_size(count, 1)) {
        hm_curves rest = hm_curves_slice(curves, first, curves->count - first);
        bool one_by_one = intake->collator || hm_manifest_is_replaying(&intake->manifest) ||
                          hm_clock_guard_next(&intake->guard) || intake->provisional.first;
        rest.count = count = one_by_one ? 0 : believe_curves(intake, &rest);
        if (count > 0) {
            HM_TRY(hm_deliver_batch(intake, &rest, err));
            continue;
        }
        hm_intake_next_row(intake, 0);
        hm_trip trip = {hm_curve_at(curves, first), NAN, hm_intake_position(intake), 1, NULL};
        HM_TRY(hm_admit_curve(intake, &trip, err));
    }
    return HM_OK;
}

/* An input with no ids is one track. A live one ends with its input and so meets no other, but must
 * be found again by a run that resumes. */
static hm_text key_of(hm_intake *intake, hm_text id)
{
    hm_input *input = &intake->input;
    if (id.data && !intake->options.id_per_file)
        return id;
    if (!id.data && input->key_is_name)
        return (hm_text){input->key, input->key_size};
    input->key_is_name = !id.data;
    bool has_suffix = id.data || !intake->options.live;
    id = id.data ? id : hm_text_of(input->name);
    size_t size = hm_key_make(id, input->key_suffix, input->key).size;
    input->key_size = has_suffix ? size : id.size + 1;
    return (hm_text){input->key, input->key_size};
}

static void count_fix(hm_intake *intake, const hm_fix *fix)
{
    if (intake->manifest.is_kept)
        hm_manifest_count(&intake->manifest,
                          &(hm_curve){{&fix->point, 1}, fix->weight, fix->time, fix->id});
}

static hm_status admit_live(hm_intake *intake, const hm_fix *fix, hm_arrival *point, hm_error *err)
{
    hm_clock_guard *guard = &intake->guard;
    bool is_timed = !isnan(fix->time) && !intake->rules.times_are_ranks;
    if (is_timed && !hm_clock_guard_passes(guard, true, fix->time)) {
        hm_trip record = {.curve = {{&fix->point, 1}, fix->weight, fix->time, point->key},
                          .position = point->sample.position};
        HM_TRY(hm_clock_guard_hold(guard, &record, true, fix->split, err));
        count_fix(intake, fix);
        return hm_admit_decided(intake, err);
    }
    HM_TRY(hm_assembler_prepare(&intake->live, point, err));
    if (is_timed)
        hm_clock_guard_believe(guard, true, point->key, fix->time);
    count_fix(intake, fix);
    return hm_assembler_add(&intake->live, point, err);
}

hm_status hm_admit_fix(hm_intake *intake, const hm_fix *fix, hm_error *err)
{
    hm_text key = key_of(intake, fix->id);
    if (hm_manifest_is_replaying(&intake->manifest)) {
        count_fix(intake, fix);
        return HM_OK;
    }
    HM_TRY(admit_any_waiting(intake, err));
    hm_timed_point sample = {fix->point, fix->time, hm_intake_position(intake), fix->split};
    intake->rules.times_are_ranks |= fix->time_is_rank;
    *(isnan(fix->time) || fix->time_is_rank ? &intake->found.untimed : &intake->found.timed) += 1;
    bool is_provisional =
        intake->input.is_on_last_line && hm_last_line_note_point(intake, key, &sample);
    if (!intake->options.live) {
        count_fix(intake, fix);
        return hm_sort_point(intake, key, fix->weight, &sample, err);
    }
    hm_arrival point = {key, fix->weight, sample,
                        is_provisional ? HM_POINT_PROVISIONAL : HM_POINT_SURE, NULL};
    return admit_live(intake, fix, &point, err);
}

hm_status hm_admit_pause(hm_intake *intake, double quiet, hm_error *err)
{
    if (!intake->options.live)
        return HM_OK;
    if (quiet >= hm_min(PAUSE_SECONDS, intake->rules.max_gap))
        hm_clock_guard_pause(&intake->guard);
    HM_TRY(hm_admit_decided(intake, err));
    return hm_assembler_age(&intake->live, quiet, err);
}

hm_status hm_admit_end_of_input(hm_intake *intake, hm_error *err)
{
    hm_text key = {intake->input.key, intake->input.key_size};
    if (key.size == 0 || !intake->options.live)
        return HM_OK;
    hm_clock_guard_finish(&intake->guard);
    HM_TRY(hm_admit_decided(intake, err));
    if (intake->options.id_per_file && !intake->manifest.is_kept)
        return hm_assembler_close_all(&intake->live, err);
    hm_open_track *track = hm_track_table_find(&intake->live.table, key);
    return track && intake->input.key_is_name ? hm_assembler_close(&intake->live, track, err)
                                              : HM_OK;
}

hm_status hm_admit_rest(hm_intake *intake, hm_error *err)
{
    HM_TRY(admit_waiting(intake, err));
    hm_clock_guard_finish(&intake->guard);
    HM_TRY(hm_admit_decided(intake, err));
    HM_TRY(hm_deliver_sorted_tracks(intake, err));
    return hm_assembler_close_all(&intake->live, err);
}

static hm_status take_coreset(void *context, const hm_curves *curves, hm_error *err)
{
    return hm_admit_curves(context, curves, err);
}

/* A summary is one record, which its weighted curves tell from any other. */
static hm_status add_to_fingerprint(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        hm_fingerprint_add_curve(context, &curve);
    }
    return HM_OK;
}

hm_status hm_admit_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err)
{
    if (!intake->sink.summary)
        return hm_clusterer_export(summary, take_coreset, intake, err);
    bool was_counted = hm_manifest_is_replaying(&intake->manifest);
    HM_TRY(admit_any_waiting(intake, err));
    if (intake->manifest.is_kept) {
        hm_fingerprint content = {0};
        HM_TRY(hm_clusterer_export(summary, add_to_fingerprint, &content, err));
        hm_curve record = {.weight = (double)content.digest, .time = NAN};
        hm_manifest_count(&intake->manifest, &record);
    }
    HM_TRY(hm_deliver_ready(intake, err));
    return was_counted ? HM_OK : intake->sink.summary(intake->sink.context, summary, err);
}
