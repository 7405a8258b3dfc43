#include "stream/table/rows.h"

#include <stdio.h>

void hm_rows_init(hm_rows *rows, hm_intake *intake, char delimiter)
{
    *rows = (hm_rows){.interpreter.intake = intake};
    rows->interpreter.decimals =
        (hm_decimals){.proved = hm_intake_options(intake)->decimal_mark, .delimiter = delimiter};
}

static hm_status ask(const hm_rows *rows, hm_error *err)
{
    return hm_intake_fail(rows->interpreter.intake, rows->question_line, err, "%s",
                          rows->question.message);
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
    if (rows->waiting.size)
        return ask(rows, err);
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

static void note_question(hm_rows *rows, uint64_t line, const hm_error *cause)
{
    rows->question = *cause;
    rows->question_line = line;
}

/* A live feed can't wait: it might stay silent for days, and then fail. */
static hm_status put_aside(hm_rows *rows, uint64_t line, hm_error *err)
{
    if (rows->waiting.size > HM_MAX_WAITING_BYTES ||
        hm_intake_options(rows->interpreter.intake)->live)
        return ask(rows, err);
    HM_TRY(hm_bytes_append(&rows->waiting, &line, sizeof line, err));
    for (size_t i = 0; i < rows->filled_count; i++) {
        hm_text cell = rows->cells[rows->filled[i]];
        uint32_t size = (uint32_t)cell.size;
        HM_TRY(hm_bytes_append(&rows->waiting, &size, sizeof size, err));
        HM_TRY(hm_bytes_append(&rows->waiting, cell.data, cell.size, err));
    }
    return HM_OK;
}

/* Makes the waiting row at `at` the row in hand, and returns where the next one starts. */
static size_t take_up(hm_rows *rows, size_t at, uint64_t *line)
{
    memcpy(line, rows->waiting.data + at, sizeof *line);
    at += sizeof *line;
    for (size_t i = 0; i < rows->filled_count; i++) {
        uint32_t size;
        memcpy(&size, rows->waiting.data + at, sizeof size);
        rows->cells[rows->filled[i]] = (hm_text){rows->waiting.data + at + sizeof size, size};
        at += sizeof size + size;
    }
    return at;
}

static hm_status release(hm_rows *rows, hm_error *err)
{
    for (size_t at = 0, next; at < rows->waiting.size; at = next) {
        uint64_t line;
        bool open;
        next = take_up(rows, at, &line);
        HM_TRY(hm_interpreter_take(&rows->interpreter, rows->cells, line, &open, err));
        if (open) {
            note_question(rows, line, err);
            hm_bytes_drop_front(&rows->waiting, at);
            return HM_OK;
        }
    }
    hm_bytes_free(&rows->waiting);
    return HM_OK;
}

__attribute__((cold)) static hm_status take_while_waiting(hm_rows *rows, uint64_t line,
                                                          hm_error *err)
{
    hm_interpreter *interpreter = &rows->interpreter;
    char mark = interpreter->decimals.proved;
    hm_date_order order = interpreter->times.order;
    HM_TRY(hm_interpreter_learn(interpreter, rows->cells, line, err));
    HM_TRY(put_aside(rows, line, err));
    bool learned = mark != interpreter->decimals.proved || order != interpreter->times.order;
    return learned ? release(rows, err) : HM_OK;
}

hm_status hm_rows_take(hm_rows *rows, hm_row row, uint64_t line, hm_error *err)
{
    const size_t *columns = hm_rows_layout(rows)->columns;
    for (const hm_role *role = rows->filled, *end = role + rows->filled_count; role < end; role++)
        rows->cells[*role] = hm_row_cell(row, columns[*role]);
    if (rows->waiting.size)
        return take_while_waiting(rows, line, err);
    bool open;
    HM_TRY(hm_interpreter_take(&rows->interpreter, rows->cells, line, &open, err));
    if (!open)
        return HM_OK;
    note_question(rows, line, err);
    return put_aside(rows, line, err);
}

hm_status hm_rows_end(hm_rows *rows, hm_error *err)
{
    const hm_decimals *decimals = &rows->interpreter.decimals;
    const hm_times *times = &rows->interpreter.times;
    if (rows->waiting.size)
        return ask(rows, err);
    if (times->had_time && times->had_blank && hm_rows_layout(rows)->has_points)
        hm_intake_note(
            rows->interpreter.intake, true,
            "some points have no time; each stays after the row of its track that it follows");
    if (decimals->assumed == '.' && !decimals->proved)
        hm_intake_note(rows->interpreter.intake, true,
                       "numbers such as 1.234 were read with a decimal point; if the point marks "
                       "thousands, give --decimal comma");
    return HM_OK;
}

void hm_rows_free(hm_rows *rows)
{
    hm_interpreter_free(&rows->interpreter);
    hm_bytes_free(&rows->waiting);
}
