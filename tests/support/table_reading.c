#include "tests/support/table_reading.h"

#include "hausmeans/writer.h"
#include "stream/text/ascii.h"
#include "tests/support/transcript.h"

#include <stdarg.h>
#include <stdio.h>

enum { TEXT_SIZE = 4096 };

typedef struct {
    bool with_times;
    char curves[TEXT_SIZE], warnings[TEXT_SIZE];
} reading;

HM_PRINTF(2, 3) static void append(char text[TEXT_SIZE], const char *format, ...)
{
    size_t size = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + size, TEXT_SIZE - size, format, arguments);
    va_end(arguments);
}

static void append_number(char text[TEXT_SIZE], const char *before, double value)
{
    char number[HM_NUMBER_SIZE];
    hm_number_format(value, number);
    append(text, "%s%s", before, number);
}

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    reading *seen = context;
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        const char *lead = curves->units == HM_LONLAT ? "deg " : "";
        append(seen->curves, "%s%.*s", seen->curves[0] ? " | " : lead, (int)curve.id.size,
               curve.id.data);
        if (curve.weight != 1)
            append_number(seen->curves, "*", curve.weight);
        if (seen->with_times && !isnan(curve.time))
            append_number(seen->curves, "@", curve.time);
        for (size_t v = 0; v < curve.line.count; v++) {
            append_number(seen->curves, v ? ", " : ": ", curve.line.points[v].x);
            append_number(seen->curves, " ", curve.line.points[v].y);
        }
    }
    return HM_OK;
}

static void take_note(void *context, bool warning, const char *text)
{
    reading *seen = context;
    /* Most cases have small numbers, which the reader suspects of being degrees. */
    if (warning && !strstr(text, "are read as planar"))
        append(seen->warnings, "%s\n", text);
}

/* The options keep pointers into `words`. */
static hm_reader_options parse_options(char *words)
{
    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.threads = 1;
    for (char *rest, *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        hm_text name = {word, strcspn(word, "=")};
        const char *value = word + name.size + (word[name.size] == '=');
        int column = hm_text_rank(name, "id x y time weight geometry x2 y2 split valid");
        if (column)
            options.columns[column - 1] = value;
        else if (hm_text_is_like(name, "decimal"))
            options.decimal_mark = *value;
        else if (hm_text_is_like(name, "delimiter"))
            options.delimiter = *value;
        else if (hm_text_is_like(name, "dates"))
            options.date_order = *value == 'd' ? HM_DATES_DAY_FIRST : HM_DATES_MONTH_FIRST;
        else if (hm_text_is_like(name, "max-gap"))
            options.max_gap = strtod(value, NULL);
        else
            ck_assert_int_gt(hm_text_rank(name, "skip-bad live planar lonlat"), 0);
        options.skip_bad |= hm_text_is_like(name, "skip-bad");
        options.live |= hm_text_is_like(name, "live");
        options.force_units |= hm_text_rank(name, "planar lonlat") > 0;
        options.units = hm_text_is_like(name, "lonlat") ? HM_LONLAT : options.units;
    }
    return options;
}

static hm_status read_table(const table_case *table, size_t chunk, reading *seen, hm_error *err)
{
    char words[TEXT_SIZE] = "";
    append(words, "%s", table->options ? table->options : "");
    hm_reader_options options = parse_options(words);
    hm_sink sink = {.context = seen, .curves = take_curves, .note = take_note};
    hm_reader *reader = NULL;
    hm_status status = hm_reader_create(&options, &sink, &reader, err);
    if (status == HM_OK)
        status = read_and_finish(reader, "f", hm_text_of(table->input), chunk, err);
    hm_reader_destroy(reader);
    return status;
}

static bool holds(const table_case *table, size_t chunk)
{
    reading seen = {.with_times = table->curves && strchr(table->curves, '@')};
    hm_error err = {0};
    hm_status status = read_table(table, chunk, &seen, &err);
    const char *said = status == HM_OK ? seen.warnings : err.message;
    bool curves_fit = table->curves ? status == HM_OK && strcmp(seen.curves, table->curves) == 0
                                    : status == HM_ERR_DATA;
    if (curves_fit && (table->message ? strstr(said, table->message) != NULL : !*said))
        return true;
    (void)fprintf(stderr, "%.300s\n-- in chunks of %zu gave: %s\n-- and said: %s\n\n", table->input,
                  chunk, seen.curves, said);
    return false;
}

void assert_table_cases(const table_case *cases, size_t count)
{
    enum { WHOLE = 1 << 30, LONGEST_BY_BYTES = 100000 };
    size_t failed = 0;
    for (size_t i = 0; i < count; i++)
        failed += !holds(&cases[i], WHOLE) ||
                  !holds(&cases[i], strlen(cases[i].input) < LONGEST_BY_BYTES ? 1 : 4099);
    ck_assert_uint_eq(failed, 0);
}

hm_status read_table_job(void *input, hm_error *err)
{
    table_case table = {.input = input};
    reading seen = {0};
    return read_table(&table, 16, &seen, err);
}
