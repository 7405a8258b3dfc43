#include "stream/table/rows/rows.h"

#include "stream/table/columns/guess.h"

#include <stdarg.h>
#include <stdio.h>

/* Most tables are clear at the first trial. For the rest, each trial has this many times more. */
enum { FIRST_TRIAL_ROWS = 128, TRIAL_GROWTH = 8 };

void hm_rows_init(hm_rows *rows, hm_intake *intake, char delimiter)
{
    *rows = (hm_rows){.interpreter.intake = intake};
    rows->interpreter.decimals =
        (hm_decimals){.known = hm_intake_options(intake)->decimal_mark, .delimiter = delimiter};
}

static void describe(const hm_rows *rows)
{
    const hm_layout *layout = hm_rows_layout(rows);
    const char *shape = layout->has_points                        ? "point"
                        : hm_layout_has(layout, HM_ROLE_GEOMETRY) ? "geometry"
                                                                  : "segment";
    bool one_track =
        layout->has_points && !hm_layout_has(layout, HM_ROLE_ID) && !rows->start.needs_no_id;
    char text[sizeof rows->syntax + 32];
    (void)snprintf(text, sizeof text, "a %s %s%s", shape, rows->syntax,
                   one_track ? ", all one track" : "");
    hm_intake_set_format(rows->interpreter.intake, rows->format, text);
}

static bool same_columns(const hm_layout *one, const hm_layout *other)
{
    return memcmp(one->columns, other->columns, sizeof one->columns) == 0 &&
           one->units == other->units;
}

static hm_status adopt(hm_rows *rows, const hm_layout *layout, hm_row first, hm_error *err)
{
    hm_interpreter *interpreter = &rows->interpreter;
    if (rows->deferred.filled_count && same_columns(layout, &interpreter->layout))
        return HM_OK;
    HM_TRY(hm_deferred_rows_check(&rows->deferred, interpreter->intake, err));
    hm_deferred_rows_start(&rows->deferred, layout);
    if (layout->watched_count)
        HM_TRY(hm_row_keep(&rows->watched, first, err));
    HM_TRY(hm_interpreter_start(interpreter, layout, rows->start.names, err));
    describe(rows);
    return HM_OK;
}

__attribute__((cold)) static void look_for_id(hm_rows *rows, hm_row row, uint64_t line)
{
    hm_layout *layout = &rows->interpreter.layout;
    size_t column = hm_id_watch_find(layout, rows->watched, row);
    rows->interpreter.breaks.has_broken = false;
    if (column == HM_NO_COLUMN)
        return;
    layout->watched_count = 0;
    hm_intake_note(rows->interpreter.intake, true,
                   "no column is named like an id, so all rows are one track; if \"%s\", which "
                   "changes on line %llu, tells tracks apart, give `id=%s`",
                   hm_column_label(rows->start.names, column).text, (unsigned long long)line,
                   hm_column_selector(rows->start.names, column).text);
}

static hm_status deliver(hm_rows *rows, hm_row row, hm_row_place place, hm_error *err)
{
    HM_TRY(hm_deferred_rows_take(&rows->deferred, &rows->interpreter, row, place, err));
    if (rows->interpreter.breaks.has_broken)
        look_for_id(rows, row, place.line);
    return HM_OK;
}

static hm_table_start held_sample(const hm_rows *rows, bool is_whole)
{
    hm_table_start sample = rows->start;
    sample.rows = rows->held.good;
    sample.row_count = rows->held.good_count;
    sample.is_whole = is_whole;
    return sample;
}

/* `chosen` is the layout if a trial has left nothing to add, else NULL. */
static hm_status deliver_held(hm_rows *rows, bool is_whole, const hm_layout *chosen, hm_error *err)
{
    hm_intake *intake = rows->interpreter.intake;
    hm_table_start sample = held_sample(rows, is_whole);
    hm_layout layout = chosen ? *chosen : rows->shape;
    if (!chosen)
        HM_TRY(hm_layout_complete(intake, &sample, &layout, err));
    HM_TRY(adopt(rows, &layout, sample.row_count ? sample.rows[0] : (hm_row){NULL, 0}, err));
    for (size_t i = 0; i < rows->held.count; i++) {
        const hm_held_row *next = &rows->held.all[i];
        HM_TRY(next->is_bad ? hm_intake_bad(intake, next->place.line, err, "%.*s",
                                            (int)next->row.cells->size, next->row.cells->data)
                            : deliver(rows, next->row, next->place, err));
    }
    return HM_OK;
}

static hm_status release_as(hm_rows *rows, bool is_whole, const hm_layout *chosen, hm_error *err)
{
    rows->is_holding = false;
    hm_status status = deliver_held(rows, is_whole, chosen, err);
    hm_held_rows_free(&rows->held);
    return status;
}

static hm_status release(hm_rows *rows, bool is_whole, hm_error *err)
{
    return rows->is_holding ? release_as(rows, is_whole, NULL, err) : HM_OK;
}

/* Whether `names` has all of `before` in their places. A later JSON object may add keys. */
static bool extends(hm_row names, hm_row before)
{
    for (size_t i = 0; i < before.count; i++)
        if (before.cells[i].size &&
            !hm_text_equals(hm_cell_trim(before.cells[i]), hm_cell_trim(hm_row_cell(names, i))))
            return false;
    return true;
}

static hm_status keep_start(hm_rows *rows, const hm_table_start *sample, const hm_layout *shape,
                            hm_error *err)
{
    hm_row names = rows->start.names;
    rows->start = *sample;
    rows->start.names = names;
    rows->shape = *shape;
    rows->has_shape = sample->row_count > 0;
    return hm_row_keep(&rows->start.names, sample->names, err);
}

/* Until the rows show more, the layout is what the first of them suggests. */
static hm_status start_holding(hm_rows *rows, const hm_table_start *sample, hm_error *err)
{
    hm_intake *intake = rows->interpreter.intake;
    hm_trial_outcome outcome;
    rows->is_holding = true;
    rows->next_trial = FIRST_TRIAL_ROWS;
    if (!rows->interpreter.take_fix)
        hm_intake_expect_points(intake);
    if (rows->deferred.filled_count && rows->deferred.bytes.size)
        return HM_OK; /* they keep the layout that they were read by */
    rows->deferred.filled_count = 0;
    rows->interpreter.layout = rows->shape;
    return hm_layout_try(intake, sample, &rows->interpreter.layout, &outcome, err);
}

hm_status hm_rows_start(hm_rows *rows, const hm_table_start *sample, const char *format,
                        const char *syntax, hm_error *err)
{
    hm_intake *intake = rows->interpreter.intake;
    hm_row before = rows->start.names;
    bool has_old_names = rows->has_shape && extends(sample->names, before);
    /* Files that were joined end to end keep the layout of the first. */
    if (has_old_names && extends(before, sample->names) && sample->options == rows->start.options)
        return release(rows, false, err);
    hm_layout shape;
    HM_TRY(hm_layout_guess_shape(intake, sample, &shape, err));
    if (rows->is_holding && has_old_names && same_columns(&shape, &rows->shape))
        return hm_row_keep(&rows->start.names, sample->names, err);
    HM_TRY(release(rows, false, err));
    bool holds = shape.has_points && !hm_intake_options(intake)->live;
    hm_layout layout = shape;
    if (!holds)
        HM_TRY(hm_layout_complete(intake, sample, &layout, err));
    else if (!same_columns(&shape, &rows->shape))
        HM_TRY(hm_deferred_rows_check(&rows->deferred, intake, err));
    (void)snprintf(rows->format, sizeof rows->format, "%s", format);
    (void)snprintf(rows->syntax, sizeof rows->syntax, "%s", syntax);
    HM_TRY(keep_start(rows, sample, &shape, err));
    if (holds)
        return start_holding(rows, sample, err);
    return adopt(rows, &layout, sample->row_count ? sample->rows[0] : (hm_row){NULL, 0}, err);
}

__attribute__((noinline)) static hm_status hold(hm_rows *rows, hm_held_row row, hm_error *err)
{
    HM_TRY(hm_held_rows_add(&rows->held, row, err));
    if (rows->held.bytes >= HM_MAX_HELD_BYTES)
        return release(rows, false, err);
    if (rows->held.good_count != rows->next_trial)
        return HM_OK;
    hm_table_start sample = held_sample(rows, false);
    hm_layout layout = rows->shape;
    hm_trial_outcome outcome;
    HM_TRY(hm_layout_try(rows->interpreter.intake, &sample, &layout, &outcome, err));
    rows->next_trial *= TRIAL_GROWTH;
    return outcome == HM_TRIAL_WANTS_ROWS
               ? HM_OK
               : release_as(rows, false, outcome == HM_TRIAL_IS_FINAL ? &layout : NULL, err);
}

hm_status hm_rows_take(hm_rows *rows, hm_row row, uint64_t line, hm_error *err)
{
    hm_row_place place = {line, ++rows->row_count};
    return rows->is_holding ? hold(rows, (hm_held_row){place, row, false}, err)
                            : deliver(rows, row, place, err);
}

hm_status hm_rows_bad(hm_rows *rows, uint64_t line, hm_error *err, const char *format, ...)
{
    hm_intake *intake = rows->interpreter.intake;
    char cause[sizeof err->message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    hm_row_place place = {line, ++rows->row_count};
    hm_text cell = hm_text_of(cause);
    if (rows->is_holding && hm_intake_options(intake)->skip_bad)
        return hold(rows, (hm_held_row){place, {&cell, 1}, true}, err);
    HM_TRY(release(rows, false, err));
    return hm_intake_bad(intake, line, err, "%s", cause);
}

hm_status hm_rows_idle(hm_rows *rows, hm_error *err)
{
    return rows->is_holding && hm_intake_is_stopping(rows->interpreter.intake)
               ? release(rows, false, err)
               : HM_OK;
}

hm_status hm_rows_flush(hm_rows *rows, hm_error *err)
{
    HM_TRY(release(rows, true, err));
    return hm_deferred_rows_check(&rows->deferred, rows->interpreter.intake, err);
}

hm_status hm_rows_end(hm_rows *rows, hm_error *err)
{
    if (!rows->interpreter.intake)
        return HM_OK;
    HM_TRY(hm_rows_flush(rows, err));
    hm_interpreter_end(&rows->interpreter);
    return HM_OK;
}

void hm_rows_free(hm_rows *rows)
{
    hm_interpreter_free(&rows->interpreter);
    hm_bytes_free(&rows->deferred.bytes);
    hm_held_rows_free(&rows->held);
    hm_row_release(&rows->start.names);
    hm_row_release(&rows->watched);
}
