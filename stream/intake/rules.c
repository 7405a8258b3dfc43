#include "stream/intake/rules.h"

static const hm_track_rules TRIPS = {
    .max_gap = 30 * 60, .stop = 10 * 60, .stop_radius = 150, .min_extent = 500};

/* The first that is set, where HM_OFF sets none. */
static double first_of(double given, double preset, double saved)
{
    return given < 0 ? 0 : given > 0 ? given : preset > 0 ? preset : saved;
}

static double metres_per_unit(const hm_intake *intake)
{
    if (intake->info.units == HM_LONLAT)
        return 1;
    double given = intake->options.metres_per_unit;
    return given > 0 ? given : intake->stated_unit;
}

static hm_track_rules rules_for(const hm_intake *intake, const hm_track_rules *saved)
{
    const hm_reader_options *options = &intake->options;
    hm_track_rules preset = options->trips ? TRIPS : (hm_track_rules){0};
    /* Where the unit is unknown, a distance given in metres takes it for the metre. */
    double unit = metres_per_unit(intake), known = unit > 0 ? 1 / unit : 0;
    double metre = unit > 0 ? known : 1;
    hm_track_rules rules = {
        .max_gap = first_of(options->max_gap, preset.max_gap, saved->max_gap),
        .max_jump = first_of(options->max_jump * (options->max_jump_in_metres ? metre : 1), 0,
                             saved->max_jump),
        .stop = first_of(options->stop, preset.stop, saved->stop),
        .stop_radius = first_of(options->stop_radius * (options->stop_radius_in_metres ? metre : 1),
                                saved->stop_radius, TRIPS.stop_radius * known),
        .min_extent = first_of(options->min_extent * (options->min_extent_in_metres ? metre : 1),
                               preset.min_extent * known, saved->min_extent),
        .max_speed = first_of(options->max_speed * metre, 0, saved->max_speed),
        .despike = options->despike || options->trips || saved->despike,
        .units = intake->info.units,
        .times_are_ranks = intake->rules.times_are_ranks};
    rules.stop_radius = rules.stop > 0 ? rules.stop_radius : 0;
    return rules;
}

void hm_rules_update(hm_intake *intake)
{
    const hm_track_rules none = {0};
    intake->rules =
        rules_for(intake, hm_intake_keeps_tracks_open(intake) ? &intake->saved_rules : &none);
    intake->curve_rules = intake->rules;
    intake->curve_rules.times_are_ranks = false;
    if (intake->options.max_gap == 0 && !intake->options.trips)
        intake->curve_rules.max_gap = 0;
    if (intake->options.live && intake->rules.max_gap == 0)
        intake->rules.max_gap = HM_LIVE_MAX_GAP;
    hm_clock_guard_set_limits(&intake->guard, intake->rules.max_gap, intake->options.time_scale);
    intake->info.metres_per_unit = metres_per_unit(intake);
    intake->has_rules = false;
}

hm_status hm_rules_check(hm_intake *intake, hm_error *err)
{
    const hm_reader_options *options = &intake->options;
    bool lacks_radius = intake->rules.stop > 0 && intake->rules.stop_radius == 0;
    bool lacks_extent = options->trips && options->min_extent == 0 && intake->rules.min_extent == 0;
    intake->has_rules = !lacks_radius && !lacks_extent;
    if (intake->has_rules)
        return HM_OK;
    hm_intake_fail(intake, 0, err,
                   "%s needs %s%s%s here: the coordinates are planar, and their unit is unknown "
                   "(`lonlat` says that they are degrees)",
                   options->trips ? "`trips`" : "`stop`", lacks_radius ? "`stop_radius`" : "",
                   lacks_radius && lacks_extent ? " and " : "", lacks_extent ? "`min_extent`" : "");
    return err->status = HM_ERR_ARGUMENT;
}
