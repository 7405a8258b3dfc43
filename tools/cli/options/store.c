#include "options/store.h"

#include "base/failure.h"
#include "options/table.h"
#include "options/values.h"

#include <math.h>
#include <string.h>

static bool store_count(const char *word, size_t most, size_t *count)
{
    return value_count(word, count) && *count >= 1 && *count <= most;
}

static bool store_threads(const char *word, size_t most, unsigned *threads)
{
    size_t count = 0;
    bool valid = store_count(word, most, &count);
    *threads = (unsigned)count;
    return valid;
}

static bool store_real(const option_spec *spec, const char *word, double *number)
{
    switch (spec->kind) {
    case KIND_FRACTION:
        return value_number(word, number) && *number > 0 && *number < 1;
    case KIND_SHARE:
        return value_share(word, number) && *number >= 0 && *number < 1;
    case KIND_SPEED:
        return value_speed(word, number) && *number > 0;
    case KIND_FACTOR:
        return value_number(word, number) && *number >= 0 && *number <= (double)spec->most;
    case KIND_DURATION:
        return value_duration(word, number) && *number > 0;
    case KIND_DISTANCE:
        return value_distance(word, number) && *number > 0;
    default:
        return value_number(word, number);
    }
}

/* The spellings after those in the help repeat their meanings in the same order. */
static bool store_choice(const option_spec *spec, const char *word, void *field)
{
    int position;
    bool valid = value_choice(word, spec->value, &position);
    if (spec->kind == KIND_DECIMAL) {
        valid = valid || value_choice(word, ".|,", &position);
        *(char *)field = position == 0 ? '.' : ',';
    } else if (spec->kind == KIND_DATES) {
        valid = valid || value_choice(word, "day-first|month-first", &position);
        *(hm_date_order *)field = position == 0 ? HM_DATES_DAY_FIRST : HM_DATES_MONTH_FIRST;
    } else {
        valid = valid || value_choice(word, "hms", &position);
        *(hm_format *)field = (hm_format)position;
    }
    return valid;
}

/* A plain "auto" gives no number, so it leaves the option to its default or to a summary. */
static bool store_k(cli_options *options, const char *word, size_t most)
{
    static const char prefix[] = "auto:";
    bool is_plain = strcmp(word, "auto") == 0,
         has_most = strncmp(word, prefix, strlen(prefix)) == 0;
    size_t *k = &options->clusterer.k;
    options->given[OPTION_K] = !is_plain;
    options->solve.auto_k = is_plain || has_most;
    options->solve.least_k = 0;
    *k = HM_DEFAULT_MOST_K;
    if (options->solve.auto_k)
        return is_plain || store_count(word + strlen(prefix), most, k);
    return value_range(word, &options->solve.least_k, k) && *k >= 1 && *k <= most;
}

static bool store_segments(cli_options *options, const char *word, size_t most)
{
    options->solve.auto_segments = strcmp(word, "auto") == 0;
    options->given[OPTION_SEGMENTS] = !options->solve.auto_segments;
    options->clusterer.segments = 0;
    return options->solve.auto_segments || store_count(word, most, &options->clusterer.segments);
}

static bool store(cli_options *options, const option_spec *spec, const char *word)
{
    void *field = (char *)options + spec->field;
    switch (spec->kind) {
    case KIND_WORD:
        *(const char **)field = word;
        return *word;
    case KIND_K:
        return store_k(options, word, spec->most);
    case KIND_SEGMENTS:
        return store_segments(options, word, spec->most);
    case KIND_COUNT:
        return store_count(word, spec->most, field);
    case KIND_THREADS:
        return store_threads(word, spec->most, field);
    case KIND_SEED:
        return value_seed(word, field);
    case KIND_SPAN:
        return value_span(word, field) && ((hm_span *)field)->length > 0;
    case KIND_DELIMITER:
        return value_delimiter(word, field);
    case KIND_EPSG:
        return value_epsg(word, field);
    case KIND_DECIMAL:
    case KIND_DATES:
    case KIND_FORMAT:
        return store_choice(spec, word, field);
    default:
        return store_real(spec, word, field);
    }
}

/* Turns off a part of --trips. */
static bool store_none(cli_options *options, option_id id, const char *word)
{
    bool is_none = strcmp(word, "none") == 0;
    if (id == OPTION_MAX_GAP && is_none)
        options->reader.max_gap = INFINITY;
    else if ((id == OPTION_STOP || id == OPTION_MIN_EXTENT) && (is_none || strcmp(word, "0") == 0))
        *(id == OPTION_STOP ? &options->reader.stop : &options->reader.min_extent) = HM_OFF;
    else
        return false;
    return true;
}

/* Ends where the limit or the choices follow. */
static const char *const EXPECTED[] = {
    [KIND_WORD] = "a name",
    [KIND_K] =
        "auto, auto:MOST, a range such as 2:15, or a whole number of at least 1 and at most ",
    [KIND_SEGMENTS] = "auto, or a whole number of at least 1 and at most ",
    [KIND_SHARE] = "a share from 0 to below 1, such as 0.05 or 5%",
    [KIND_SPEED] = "a speed above 0 with its unit, such as 130km/h, 40kn, 80mph or 25m/s",
    [KIND_COUNT] = "a whole number of at least 1 and at most ",
    [KIND_THREADS] = "a whole number of at least 1 and at most ",
    [KIND_SEED] = "a whole number from 0 to 2^64 - 1",
    [KIND_NUMBER] = "a number",
    [KIND_FRACTION] = "a number above 0 and below 1",
    [KIND_FACTOR] = "a number from 0 to ",
    [KIND_DURATION] = "a duration above 0, such as 90, 30s, 10m, 6h or 7d",
    [KIND_DISTANCE] = "a distance above 0, such as 250, 500m, 5km, 2mi or 3nmi",
    [KIND_SPAN] = "a count above 0, such as 5000, or a duration, such as 30s, 10m, 6h or 7d",
    [KIND_DELIMITER] = "one ASCII character, tab or space",
    [KIND_DECIMAL] = "one of ",
    [KIND_DATES] = "one of ",
    [KIND_FORMAT] = "one of ",
    [KIND_EPSG] = "a code such as EPSG:32616",
};

hm_status option_store(cli_options *options, option_id id, const char *word, hm_error *err)
{
    const option_spec *spec = &OPTION_TABLE[id];
    if (spec->kind == KIND_FLAG) {
        if (spec->field)
            *(bool *)((char *)options + spec->field) = true;
        return HM_OK;
    }
    options->has_unit[id] = spec->kind == KIND_DISTANCE && !value_number(word, &(double){0});
    if (store_none(options, id, word) || store(options, spec, word))
        return HM_OK;
    hm_figure limit = hm_figure_count(spec->most);
    bool has_choices = strcmp(EXPECTED[spec->kind], EXPECTED[KIND_FORMAT]) == 0;
    const char *ending = has_choices ? spec->value : "";
    return FAIL(err, HM_ERR_ARGUMENT, "%s is \"%.200s\", expected %s%s", option_name(id), word,
                EXPECTED[spec->kind], spec->most ? limit.text : ending);
}
