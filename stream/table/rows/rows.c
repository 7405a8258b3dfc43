#include "stream/table/rows/rows.h"

#include "stream/table/columns/guess.h"

#include <stdio.h>

void hm_rows_init(hm_rows *rows, hm_intake *intake, char delimiter)
{
    *rows = (hm_rows){.interpreter.intake = intake};
    rows->interpreter.decimals =
        (hm_decimals){.known = hm_intake_options(intake)->decimal_mark, .delimiter = delimiter};
}

static hm_status fail_as_ambiguous(const hm_rows *rows, hm_error *err)
{
    return hm_intake_fail(rows->interpreter.intake, rows->ambiguity_line, err, "%s",
                          rows->ambiguity.message);
}

static void describe(const hm_rows *rows, const char *format, const char *syntax)
{
    const hm_layout *layout = hm_rows_layout(rows);
    const char *shape = layout->has_points                        ? "point"
                        : hm_layout_has(layout, HM_ROLE_GEOMETRY) ? "geometry"
                                                                  : "segment";
    bool one_track = layout->has_points && !hm_layout_has(layout, HM_ROLE_ID);
    char text[128];
    (void)snprintf(text, sizeof text, "a %s %s%s", shape, syntax,
                   one_track ? ", all one track" : "");
    hm_intake_set_format(rows->interpreter.intake, format, text);
}

hm_status hm_rows_start(hm_rows *rows, const hm_table_start *sample, const char *format,
                        const char *syntax, hm_error *err)
{
    hm_layout layout;
    HM_TRY(hm_layout_guess(rows->interpreter.intake, sample, &layout, err));
    if (rows->filled_count &&
        memcmp(layout.columns, hm_rows_layout(rows)->columns, sizeof layout.columns) == 0 &&
        layout.units == hm_rows_layout(rows)->units)
        return HM_OK;
    if (rows->deferred.size)
        return fail_as_ambiguous(rows, err);
    rows->filled_count = 0;
    for (hm_role role = 0; role < HM_ROLES; role++) {
        rows->cells[role] = (hm_text){"", 0};
        if (hm_layout_has(&layout, role))
            rows->filled[rows->filled_count++] = role;
    }
    HM_TRY(hm_interpreter_start(&rows->interpreter, &layout, sample->names, err));
    describe(rows, format, syntax);
    return HM_OK;
}

static void note_ambiguity(hm_rows *rows, uint64_t line, const hm_error *cause)
{
    rows->ambiguity = *cause;
    rows->ambiguity_line = line;
}

/* A live feed can't wait: it might stay silent for days, and then fail. */
static hm_status defer(hm_rows *rows, uint64_t line, hm_error *err)
{
    if (rows->deferred.size > HM_MAX_DEFERRED_BYTES ||
        hm_intake_options(rows->interpreter.intake)->live)
        return fail_as_ambiguous(rows, err);
    HM_TRY(hm_bytes_append(&rows->deferred, &line, sizeof line, err));
    for (size_t i = 0; i < rows->filled_count; i++) {
        hm_text cell = rows->cells[rows->filled[i]];
        uint32_t size = (uint32_t)cell.size;
        HM_TRY(hm_bytes_append(&rows->deferred, &size, sizeof size, err));
        HM_TRY(hm_bytes_append(&rows->deferred, cell.data, cell.size, err));
    }
    return HM_OK;
}

/* Makes the deferred row at `at` the current row, and returns where the next one starts. */
static size_t load_deferred(hm_rows *rows, size_t at, uint64_t *line)
{
    memcpy(line, rows->deferred.data + at, sizeof *line);
    at += sizeof *line;
    for (size_t i = 0; i < rows->filled_count; i++) {
        uint32_t size;
        memcpy(&size, rows->deferred.data + at, sizeof size);
        rows->cells[rows->filled[i]] = (hm_text){rows->deferred.data + at + sizeof size, size};
        at += sizeof size + size;
    }
    return at;
}

static hm_status take_deferred(hm_rows *rows, hm_error *err)
{
    for (size_t at = 0, next; at < rows->deferred.size; at = next) {
        uint64_t line;
        bool ambiguous;
        next = load_deferred(rows, at, &line);
        HM_TRY(hm_interpreter_take(&rows->interpreter, rows->cells, line, &ambiguous, err));
        if (ambiguous) {
            note_ambiguity(rows, line, err);
            hm_bytes_drop_front(&rows->deferred, at);
            return HM_OK;
        }
    }
    hm_bytes_free(&rows->deferred);
    return HM_OK;
}

__attribute__((cold)) static hm_status take_while_deferring(hm_rows *rows, uint64_t line,
                                                            hm_error *err)
{
    hm_interpreter *interpreter = &rows->interpreter;
    char mark = interpreter->decimals.known;
    hm_date_order order = interpreter->times.order;
    HM_TRY(hm_interpreter_learn(interpreter, rows->cells, line, err));
    HM_TRY(defer(rows, line, err));
    bool learned = mark != interpreter->decimals.known || order != interpreter->times.order;
    return learned ? take_deferred(rows, err) : HM_OK;
}

hm_status hm_rows_take(hm_rows *rows, hm_row row, uint64_t line, hm_error *err)
{
    const size_t *columns = hm_rows_layout(rows)->columns;
    for (const hm_role *role = rows->filled, *end = role + rows->filled_count; role < end; role++)
        rows->cells[*role] = hm_row_cell(row, columns[*role]);
    if (rows->deferred.size)
        return take_while_deferring(rows, line, err);
    bool ambiguous;
    HM_TRY(hm_interpreter_take(&rows->interpreter, rows->cells, line, &ambiguous, err));
    if (!ambiguous)
        return HM_OK;
    note_ambiguity(rows, line, err);
    return defer(rows, line, err);
}

hm_status hm_rows_end(hm_rows *rows, hm_error *err)
{
    const hm_decimals *decimals = &rows->interpreter.decimals;
    const hm_times *times = &rows->interpreter.times;
    if (rows->deferred.size)
        return fail_as_ambiguous(rows, err);
    if (times->had_time && times->had_blank && hm_rows_layout(rows)->has_points)
        hm_intake_note(
            rows->interpreter.intake, true,
            "some points have no time; each stays after the row of its track that it follows");
    if (decimals->assumed == '.' && !decimals->known)
        hm_intake_note(rows->interpreter.intake, true,
                       "numbers such as 1.234 were read with a decimal point; if the point marks "
                       "thousands, give `decimal=comma`");
    return HM_OK;
}

void hm_rows_free(hm_rows *rows)
{
    hm_interpreter_free(&rows->interpreter);
    hm_bytes_free(&rows->deferred);
}
