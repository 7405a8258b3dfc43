#include "options/settle.h"

#include "base/messages.h"
#include "options/outputs.h"
#include "options/values.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { GENERATED_CURVES = 100000 };

static const struct {
    option_id one, other;
    const char *reason;
} CONFLICTS[] = {
    {OPTION_PLANAR, OPTION_LONLAT, "coordinates are one or the other"},
    {OPTION_CERTIFICATE, OPTION_NO_CERTIFY, "there would be no bound to give evidence for"},
};

static const struct {
    option_id one, needed;
} NEEDS[] = {
    {OPTION_CARRY, OPTION_STATE}, {OPTION_TILES, OPTION_PLOT}, {OPTION_DETAILS, OPTION_LABELS}};

void options_set_defaults(cli_options *options)
{
    *options = (cli_options){.count = GENERATED_CURVES};
    hm_generator_options_init(&options->generator, sizeof options->generator);
    hm_options_init(&options->clusterer, sizeof options->clusterer);
    options->clusterer.k = HM_DEFAULT_MOST_K;
    hm_solve_options_init(&options->solve, sizeof options->solve);
    hm_reader_options_init(&options->reader, sizeof options->reader);
}

static void settle_solver(cli_options *options)
{
    const bool *given = options->given;
    options->solve.k = given[OPTION_K] ? options->clusterer.k : 0;
    options->solve.segments = options->clusterer.segments;
    options->solve.epsilon = given[OPTION_EPSILON] ? options->clusterer.epsilon : 0;
    options->solve.certify = !given[OPTION_NO_CERTIFY];
    options->solve.warm_start = given[OPTION_WARM_START] || given[OPTION_EVERY];
}

static hm_status settle_reader(cli_options *options, hm_error *err)
{
    const bool *given = options->given;
    hm_reader_options *reader = &options->reader;
    const hm_epsg_system *system =
        hm_epsg_describe(options->epsg <= UINT_MAX ? (unsigned)options->epsg : 0);
    bool crs_is_degrees =
        system->kind == HM_EPSG_GEOGRAPHIC && system->factor == 1 && system->prime_meridian == 0;
    if (system->kind == HM_EPSG_GEOGRAPHIC && !crs_is_degrees && !given[OPTION_PLANAR])
        say_warning("EPSG:%zu is not in degrees from Greenwich, and --crs converts nothing; state "
                    "it in the input, as SRID=%zu; before WKT, or reproject with ogr2ogr",
                    options->epsg, options->epsg);
    if (given[OPTION_CRS] && given[OPTION_LONLAT] && !crs_is_degrees)
        return FAIL(err, HM_ERR_ARGUMENT, "EPSG:%zu is for planar input, and --lonlat for degrees",
                    options->epsg);
    if (system->kind == HM_EPSG_PROJECTED)
        reader->metres_per_unit = system->factor;
    bool degrees = given[OPTION_LONLAT] || (crs_is_degrees && !given[OPTION_PLANAR]);
    reader->force_units = degrees || given[OPTION_PLANAR];
    reader->units = degrees ? HM_LONLAT : HM_PLANAR;
    reader->skip_bad = given[OPTION_SKIP_BAD];
    reader->live = given[OPTION_LIVE] || given[OPTION_EVERY];
    reader->carry = options->carry;
    reader->origins = options->details;
    reader->max_jump_in_metres = options->has_unit[OPTION_MAX_JUMP];
    reader->stop_radius_in_metres = options->has_unit[OPTION_STOP_RADIUS];
    reader->min_extent_in_metres = options->has_unit[OPTION_MIN_EXTENT];
    const hm_span spans[] = {options->clusterer.window, options->clusterer.half_life};
    for (size_t i = 0; i < LENGTH_OF(spans); i++)
        if (spans[i].unit == HM_SPAN_SECONDS &&
            (reader->time_scale == 0 || spans[i].length < reader->time_scale))
            reader->time_scale = spans[i].length;
    reader->threads = options->clusterer.threads;
    for (option_id id = OPTION_MAX_TRACK_POINTS; id <= OPTION_MAX_OPEN_TRACKS; id++)
        if (given[id] && !reader->live)
            return FAIL(err, HM_ERR_ARGUMENT, "%s needs --live", option_name(id));
    return HM_OK;
}

static void settle_format(const command *chosen, cli_options *options)
{
    if (options->given[OPTION_TO] || !(chosen->bit & (FOR_DECODE | FOR_GENERATE)))
        return;
    const char *dot = options->output ? strrchr(options->output, '.') : NULL;
    int position;
    if (dot && value_choice(dot + 1, "hms|wkt|geojson|csv", &position))
        options->format = (hm_format)position;
    else if (chosen->bit == FOR_DECODE)
        options->format = HM_FORMAT_WKT;
}

static hm_status settle_files(const command *chosen, cli_options *options, hm_error *err)
{
    static const char *const standard_input[] = {"-"};
    if (chosen->bit == FOR_GENERATE && options->file_count > 0)
        return FAIL(err, HM_ERR_ARGUMENT,
                    "generate reads no files, but got \"%s\"; -n N sets the "
                    "count and -o FILE the output",
                    options->files[0]);
    if (chosen->bit == FOR_DISTANCE && options->file_count != 2)
        return FAIL(err, HM_ERR_ARGUMENT, "distance needs two inputs, A and B");
    if (options->file_count == 0) {
        if (chosen->bit != FOR_GENERATE && isatty(STDIN_FILENO))
            return FAIL(err, HM_ERR_ARGUMENT, "no input: name a FILE or pipe one in");
        options->files = standard_input;
        options->file_count = 1;
    }
    size_t uses = options->centers && strcmp(options->centers, "-") == 0;
    for (size_t i = 0; i < options->file_count; i++)
        uses += strcmp(options->files[i], "-") == 0;
    if (uses > 1)
        return FAIL(err, HM_ERR_ARGUMENT, "standard input can be read only once");
    return HM_OK;
}

hm_status options_settle(const command *chosen, cli_options *options, hm_error *err)
{
    for (size_t i = 0; i < LENGTH_OF(CONFLICTS); i++)
        if (options->given[CONFLICTS[i].one] && options->given[CONFLICTS[i].other])
            return FAIL(err, HM_ERR_ARGUMENT, "%s cannot be used with %s: %s",
                        option_name(CONFLICTS[i].one), option_name(CONFLICTS[i].other),
                        CONFLICTS[i].reason);
    for (size_t i = 0; i < LENGTH_OF(NEEDS); i++)
        if (options->given[NEEDS[i].one] && !options->given[NEEDS[i].needed] &&
            OPTION_TABLE[NEEDS[i].needed].commands & chosen->bit)
            return FAIL(err, HM_ERR_ARGUMENT, "%s needs %s", option_name(NEEDS[i].one),
                        option_name(NEEDS[i].needed));
    if (chosen->bit == FOR_CLUSTER && options->given[OPTION_TO] &&
        options->format == HM_FORMAT_STREAM)
        return FAIL(err, HM_ERR_ARGUMENT, "cluster writes its routes --to geojson, csv or wkt");
    if (options->solve.least_k && chosen->bit != FOR_CLUSTER)
        return FAIL(err, HM_ERR_ARGUMENT, "only cluster takes a range for -k; give the largest");
    options->only_summaries = chosen->bit == FOR_MERGE;
    settle_solver(options);
    settle_format(chosen, options);
    TRY(settle_reader(options, err));
    TRY(settle_files(chosen, options, err));
    return outputs_check_distinct(options, err);
}
