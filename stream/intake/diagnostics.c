#include "stream/intake/diagnostics.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MANY_AT_ORIGIN = 3, ENOUGH_POINTS = 1000 };

static const char *const SKIPPED[HM_SKIP_KINDS][2] = {
    [HM_SKIP_NO_COORDINATES] = {"row without coordinates", "rows without coordinates"},
    [HM_SKIP_EMPTY] = {"empty track", "empty tracks"},
    [HM_SKIP_NOT_A_CURVE] = {"geometry that is no curve", "geometries that are no curves"}};

static void report_skipped(hm_intake *intake, hm_skipped tally, const char *const kind[2],
                           const char *cause)
{
    char place[HM_LABEL_SIZE] = "";
    if (tally.first_line > 0)
        snprintf(place, sizeof place, ", %s%s %" PRIu64, tally.count > 1 ? "the first " : "",
                 intake->input.is_arrays ? "in row" : "on line", tally.first_line);
    hm_intake_tell(intake, true, intake->input.name, "skipped %" PRIu64 " %s%s%s%s", tally.count,
                   kind[tally.count > 1], place, cause ? ": " : "", cause ? cause : "");
}

/* Whether the other points leave more than `margin` between them and the origin. */
static bool avoids_origin(const hm_input *input, double margin)
{
    return input->points > 0 && (input->low.x > margin || input->high.x < -margin ||
                                 input->low.y > margin || input->high.y < -margin);
}

/* Planar numbers of this size nearly always lie about the origin, and places on Earth seldom do. */
static bool looks_like_degrees(const hm_input *input)
{
    bool fits =
        input->low.x >= -360 && input->high.x <= 360 && input->low.y >= -90 && input->high.y <= 90;
    bool spans_the_globe = input->low.x < -90 && input->high.x > 90;
    return fits && input->has_fractions && (avoids_origin(input, 1) || spans_the_globe);
}

static void diagnose_coordinates(hm_intake *intake)
{
    const hm_input *input = &intake->input;
    bool is_planar = intake->info.units == HM_PLANAR;
    bool may_be_degrees = is_planar && !input->units_are_stated && looks_like_degrees(input);
    if (may_be_degrees)
        hm_intake_note(intake, true,
                       "the coordinates look like degrees but are read as planar; add `lonlat` if "
                       "they are longitude and latitude, or `planar` if they are not");
    double extent = sqrt(hm_distance2(input->low, input->high));
    if (input->at_origin >= MANY_AT_ORIGIN &&
        (!is_planar || may_be_degrees || avoids_origin(input, extent)))
        hm_intake_note(intake, true,
                       "%" PRIu64 " points are at (0, 0), which often stands for no position; "
                       "`missing=0` leaves them out",
                       input->at_origin);
}

static void diagnose_reference_system(hm_intake *intake)
{
    const char *crs = intake->input.crs;
    if (!*crs || intake->info.units != HM_PLANAR)
        return;
    if (!*intake->first_crs)
        memcpy(intake->first_crs, crs, HM_LABEL_SIZE);
    if (strcmp(intake->first_crs, crs) != 0)
        hm_intake_note(intake, true,
                       "its reference system is %s but an earlier input's is %s, and coordinates "
                       "are not converted",
                       crs, intake->first_crs);
}

static void report_skips(hm_intake *intake, bool is_final)
{
    hm_input *input = &intake->input;
    for (size_t kind = 0; kind < HM_SKIP_KINDS; kind++)
        if (hm_told_is_due(&input->told_skips[kind], input->skips[kind].count, is_final))
            report_skipped(intake, input->skips[kind], SKIPPED[kind], NULL);
    if (hm_told_is_due(&input->told_bad, input->bad.count, is_final))
        report_skipped(intake, input->bad, (const char *[]){"bad record", "bad records"},
                       input->first_bad.message);
    if (hm_told_is_due(&input->told_beyond_pole, input->beyond_pole.count, is_final))
        report_skipped(
            intake, input->beyond_pole,
            (const char *[]){"record with a latitude over 90", "records with a latitude over 90"},
            input->first_beyond_pole.message);
}

hm_status hm_diagnose_input(hm_intake *intake, hm_error *err)
{
    const hm_input *input = &intake->input;
    if (input->beyond_pole.count > input->records && !intake->options.skip_bad)
        return hm_intake_fail(intake, input->beyond_pole.first_line, err,
                              "%s Most records are like this: `x` and `y` name the columns, and "
                              "`planar` says that they are not degrees",
                              input->first_beyond_pole.message);
    report_skips(intake, true);
    if (input->has_half_line)
        hm_intake_note(intake, true,
                       "its last line has no line end and can't be read, so it is left for a run "
                       "that finds it complete");
    if (hm_manifest_is_repeated(&intake->manifest))
        hm_intake_note(intake, true,
                       "most of its records are those of a file that the state has counted, so "
                       "they now count twice; to replace a file, start a new state");
    diagnose_coordinates(intake);
    diagnose_reference_system(intake);
    return HM_OK;
}

void hm_diagnose_open_input(hm_intake *intake, bool with_skips)
{
    if (intake->input.points >= ENOUGH_POINTS)
        diagnose_coordinates(intake);
    if (with_skips)
        report_skips(intake, false);
}
