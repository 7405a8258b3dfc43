#include "stream/intake/track_warnings.h"

#include "core/base/watch.h"
#include "hausmeans/figure.h"
#include "hausmeans/writer.h"
#include "stream/intake/diagnostics.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

enum { MANY_TRACKS = 10, ENOUGH_POINTS = 1000 };

static const double MOSTLY = 0.9, SOME = 0.02, SECONDS_OF_A_FILE = 1;

static void keep_example(hm_findings *found, hm_text key, double time)
{
    hm_text id = hm_key_id(key);
    hm_text_show(id.data, id.size, found->example_id, sizeof found->example_id);
    found->example_time = time;
}

void hm_diagnose_set_aside(hm_intake *intake, hm_text key, double time, uint64_t count)
{
    keep_example(&intake->found, key, time);
    intake->found.set_aside += count;
    intake->info.set_aside += count;
    intake->info.skipped += count;
}

void hm_diagnose_early(hm_intake *intake, hm_text key, double time)
{
    if (intake->found.set_aside == intake->found.told_set_aside.count)
        keep_example(&intake->found, key, time);
    intake->found.early += intake->options.time_scale > 0;
}

static hm_figure date_of(double time)
{
    const double year_9999 = 2.5e11;
    time_t seconds = fabs(time) < year_9999 ? (time_t)time : 0;
    hm_figure date = hm_figure_amount(time);
    struct tm parts;
    if (seconds > 0 && gmtime_r(&seconds, &parts))
        strftime(date.text, sizeof date.text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return date;
}

static void report_clock(hm_intake *intake, bool is_final)
{
    hm_findings *found = &intake->found;
    const char *by = *found->example_id ? " by " : "";
    if (hm_told_is_due(&found->told_set_backs, found->set_backs, is_final))
        hm_intake_tell(intake, true, NULL,
                       "the feed's clock had been set far ahead by one sender, and is set back");
    if (hm_told_is_due(&found->told_set_aside, found->set_aside, is_final))
        hm_intake_tell(intake, true, NULL,
                       "set aside %s dated far ahead of the feed's clock (%s%s%s)",
                       hm_figure_counted(found->set_aside, "record").text,
                       date_of(found->example_time).text, by, found->example_id);
    if (hm_told_is_due(&found->told_early, found->early, is_final))
        hm_intake_tell(intake, true, NULL,
                       "%s dated ahead of every other sender (%s%s%s), and counted at the feed's "
                       "own time",
                       hm_figure_counted(found->early, "record").text,
                       date_of(found->example_time).text, by, found->example_id);
}

static void report_live_tracks(hm_intake *intake, bool is_final)
{
    const hm_assembler *live = &intake->live;
    hm_findings *found = &intake->found;
    if (hm_told_is_due(&found->told_late, live->late_points, is_final))
        hm_intake_tell(intake, true, NULL,
                       "%" PRIu64 " late %s found no open track and started a new one",
                       live->late_points, live->late_points > 1 ? "points" : "point");
    if (hm_told_is_due(&found->told_evicted, live->evicted, is_final))
        hm_intake_tell(intake, true, NULL,
                       "%" PRIu64 " of the oldest open tracks had to be closed at the bound",
                       live->evicted);
    if (hm_told_is_due(&found->told_full, live->full_tracks, is_final))
        hm_intake_tell(intake, false, NULL,
                       "%" PRIu64 " %s ended at the length of %zu points (`max_track_points`)",
                       live->full_tracks, live->full_tracks > 1 ? "tracks" : "track",
                       live->max_points);
}

static void diagnose_times(hm_intake *intake)
{
    const hm_reader_options *options = &intake->options;
    hm_findings *found = &intake->found;
    const char *idle = options->stop > 0        ? "`stop` does"
                       : options->max_speed > 0 ? "`max_speed` does"
                       : options->trips         ? "`trips` finds no pauses or stops, and splits"
                                                : NULL;
    if (idle && found->timed == 0 && hm_told_is_due(&found->told_untimed, found->untimed > 0, true))
        hm_intake_tell(intake, options->stop > 0 || options->max_speed > 0, NULL,
                       "no point has a time of its own, so %s nothing", idle);
}

/* Tracks of one point end first, so those that are still open count too. */
static void diagnose_lone_points(hm_intake *intake)
{
    hm_findings *found = &intake->found;
    if (found->tracks >= MANY_TRACKS &&
        (double)found->lone_points > MOSTLY * (double)(found->tracks + intake->live.table.count) &&
        hm_told_is_due(&found->told_lone_points, 1, true))
        hm_intake_tell(intake, true, NULL,
                       "%" PRIu64 " of %" PRIu64 " tracks have only one point; check that `id` "
                       "names the column that tells tracks apart%s",
                       found->lone_points, found->tracks,
                       intake->rules.max_gap > 0 || intake->rules.max_jump > 0
                           ? ", and that `max_gap` and `max_jump` are not too small"
                           : "");
}

void hm_diagnose_feed(hm_intake *intake, bool is_paused)
{
    if (!intake->options.live)
        return;
    if (intake->found.untimed >= ENOUGH_POINTS)
        diagnose_times(intake);
    if (intake->live.evicted > 0)
        hm_intake_note(intake, true,
                       "the open tracks have reached their bound, so the oldest are closed early; "
                       "`max_open_tracks` raises it");
    bool goes_on = is_paused || hm_clock() - intake->found.began >= SECONDS_OF_A_FILE;
    hm_diagnose_open_input(intake, goes_on);
    if (!goes_on)
        return;
    report_clock(intake, false);
    report_live_tracks(intake, false);
    diagnose_lone_points(intake);
}

/* The gap to suggest is a round one, well over the usual step. */
static void advise_on_pauses(hm_intake *intake)
{
    const double half_hour = 1800, hour = 3600, over_step = 8;
    hm_findings *found = &intake->found;
    const hm_audit_findings *audit = &found->audit;
    if (audit->paused == 0 || (double)audit->paused < SOME * (double)audit->tracks)
        return;
    double gap = over_step * audit->usual_step;
    bool suits_trips = gap <= half_hour && intake->info.units == HM_LONLAT;
    snprintf(found->advice_value, sizeof found->advice_value, "%.0f%s",
             gap <= half_hour ? half_hour / 60 : ceil(gap / hour), gap <= half_hour ? "m" : "h");
    snprintf(found->advice_reason, sizeof found->advice_reason,
             "%s of %s %s far longer than %s usual step (\"%s\" for %s), so separate trips may be "
             "joined in one curve",
             hm_figure_count(audit->paused).text, hm_figure_counted(audit->tracks, "track").text,
             audit->paused > 1 ? "pause" : "pauses", audit->paused > 1 ? "their" : "its",
             audit->paused_id, hm_figure_duration(audit->longest).text);
    found->advice = (hm_advice){"max_gap", found->advice_value, found->advice_reason};
    intake->info.advice = &found->advice;
    intake->info.advice_count = 1;
    hm_intake_tell(intake, true, NULL, "%s; `max_gap=%s` splits them%s", found->advice_reason,
                   found->advice_value, suits_trips ? ", and `trips` does so at stops too" : "");
}

static void diagnose_joins(hm_intake *intake)
{
    const hm_audit_findings *audit = &intake->found.audit;
    if (!intake->found.has_own_ids && audit->scattered > 2 &&
        (double)audit->scattered > MOSTLY * (double)audit->tracks)
        hm_intake_tell(intake, true, NULL,
                       "%s each join one row of several files; if the id only counts the rows, "
                       "`id=none` makes each file a track",
                       hm_figure_counted(audit->scattered, "track").text);
    else if (audit->clashing > 0)
        hm_intake_tell(intake, true, NULL,
                       "%s (such as \"%s\") %s in different places at the same times in different "
                       "files, and joined; `id_per_file` keeps them apart",
                       hm_figure_counted(audit->clashing, "id").text, audit->clashing_id,
                       audit->clashing > 1 ? "are" : "is");
    else if (2 * audit->chained > audit->tracks && !intake->has_resumed)
        hm_intake_tell(intake, true, NULL,
                       "%s with no times %s in several files, and joined end to end; `id_per_file` "
                       "keeps them apart",
                       hm_figure_counted(audit->chained, "id").text,
                       audit->chained > 1 ? "are" : "is");
}

void hm_diagnose_tracks(hm_intake *intake)
{
    hm_intake_tell_withheld(intake);
    report_clock(intake, true);
    report_live_tracks(intake, true);
    diagnose_times(intake);
    diagnose_joins(intake);
    const uint64_t *dropped = intake->info.dropped;
    if (intake->info.curves == 0 && dropped[HM_DROP_STOPPED] + dropped[HM_DROP_TOO_SMALL] > 0)
        hm_intake_tell(intake, true, NULL,
                       "no track goes anywhere: `stop` dropped %s, and `min_extent` %s",
                       hm_figure_counted(dropped[HM_DROP_STOPPED], "point").text,
                       hm_figure_counted(dropped[HM_DROP_TOO_SMALL], "curve").text);
    advise_on_pauses(intake);
    diagnose_lone_points(intake);
}
