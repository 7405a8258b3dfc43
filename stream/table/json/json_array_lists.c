/* The lists that a record holds in arrays, and not as objects. */
#include "stream/table/json/json_arrays.h"
#include "stream/table/json/json_unnester.h"

/* Turns arrays of x and of y into positions. A column keeps to the reading that it has shown. */
static hm_status transpose_strokes(hm_json_unnester *self, hm_json_level *at, hm_error *err)
{
    hm_json_record *record = &at->record;
    for (size_t i = 0; i < record->count; i++) {
        hm_text cell = record->cells[i];
        hm_json_traits *traits = &at->shapes.traits[i];
        if (traits->has_lines || cell.size < 2 || cell.data[0] != '[' || cell.data[1] != '[')
            continue;
        hm_strokes verdict = hm_json_holds_strokes(cell);
        traits->has_strokes |= verdict == HM_STROKES_YES;
        traits->has_lines = !traits->has_strokes;
        if (verdict == HM_STROKES_NO || traits->has_lines)
            continue;
        HM_TRY(hm_json_transpose_strokes(cell, &self->scratch, err));
        hm_text lines = {self->scratch.data, self->scratch.size};
        HM_TRY(hm_json_placed(self, hm_json_record_put(record, record->names[i], lines, err),
                              at->line, err));
        hm_json_record_row(record);
    }
    return HM_OK;
}

static hm_status put_item(hm_json_unnester *self, hm_json_level *at, hm_text name, hm_text *items,
                          hm_error *err)
{
    hm_text text;
    HM_TRY(hm_json_item_text(hm_json_take_item(items), &self->scratch, &text, err));
    return hm_json_placed(self, hm_json_record_put(&at->record, name, text, err), at->line, err);
}

/* Fails, or skips the record, unless the other coordinate is as long as this one. */
static hm_status check_length(hm_json_unnester *self, const hm_json_level *at, size_t coordinates,
                              size_t other, bool *is_skipped, hm_error *err)
{
    const hm_text *names = at->record.names;
    hm_axis_name axis, wanted;
    *is_skipped = hm_name_is_axis(names[other], &axis) &&
                  hm_name_is_axis(names[coordinates], &wanted) &&
                  hm_text_equals(hm_name_key_text(&axis.rest), hm_name_key_text(&wanted.rest));
    if (!*is_skipped || self->is_probing)
        return HM_OK;
    return hm_intake_bad(
        self->intake, at->line, err, "the arrays \"%s\" and \"%s\" differ in length",
        hm_cell_excerpt(names[coordinates]).text, hm_cell_excerpt(names[other]).text);
}

/* The name that an array's items go by. A table knows no plurals, and no path of one position. */
static hm_text item_name(const hm_json_unnester *self, const hm_json_level *at,
                         const hm_json_shape *shape, size_t coordinates, size_t column)
{
    const hm_reader_options *options = hm_json_options_at(self, at);
    hm_text name = at->record.names[column];
    if (column == shape->times && !options->columns[HM_COLUMN_TIME])
        return hm_text_of("time");
    if (column != coordinates || shape->is_axis || options->columns[HM_COLUMN_GEOMETRY])
        return name;
    return at->shapes.traits[column].is_position ? hm_json_unwrapped(name) : hm_text_of("position");
}

/* Item i of each array that is as long as that of the coordinates makes record i. */
static hm_status take_parallel(hm_json_unnester *self, hm_json_level *at,
                               const hm_json_shape *shape, size_t coordinates, hm_error *err)
{
    const hm_json_record *record = &at->record;
    size_t length = hm_json_item_count(hm_json_items(record->cells[coordinates]));
    hm_text items[HM_JSON_MAX_COLUMNS];
    size_t count = record->count;
    for (size_t i = 0; i < count; i++) {
        items[i] = hm_json_items(record->cells[i]);
        if (hm_json_is_array(record->cells[i]) && hm_json_item_count(items[i]) != length) {
            items[i].size = 0;
            bool is_skipped;
            HM_TRY(check_length(self, at, coordinates, i, &is_skipped, err));
            if (is_skipped)
                return HM_OK;
        }
    }
    if (length == 0 && !self->is_probing)
        hm_intake_skip(self->intake, HM_SKIP_EMPTY, at->line);
    hm_json_level *inner;
    HM_TRY(hm_json_open_list(self, at, record->names[coordinates], &inner, err));
    if (inner)
        inner->is_chosen = at->is_chosen; /* the option names the items, not the list */
    for (size_t n = 0; inner && n < length; n++) {
        hm_json_record_clear(&inner->record);
        for (size_t i = 0; i < count; i++)
            if (items[i].size > 0)
                HM_TRY(put_item(self, inner, item_name(self, at, shape, coordinates, i), &items[i],
                                err));
        HM_TRY(hm_json_take_listed(self, inner, err));
    }
    return HM_OK;
}

static hm_status take_keyed_lines(hm_json_unnester *self, hm_json_level *at, hm_error *err)
{
    const hm_json_record *record = &at->record;
    if (record->is_past_limit)
        return hm_intake_fail(self->intake, at->line, err,
                              "the lines are past the limit of %d different keys; write each as an "
                              "object such as {\"id\": 1, \"path\": [[0, 0], [1, 2]]}",
                              HM_JSON_MAX_COLUMNS);
    hm_json_level *inner;
    HM_TRY(hm_json_open_list(self, at, hm_text_of(""), &inner, err));
    for (size_t i = 0; inner && i < record->count; i++) {
        if (!hm_json_record_has(record, i))
            continue;
        hm_json_record_clear(&inner->record);
        HM_TRY(hm_json_record_put(&inner->record, hm_text_of("id"), record->names[i], err));
        hm_text line = record->cells[i];
        HM_TRY(put_item(self, inner, hm_text_of("path"), &line, err));
        HM_TRY(hm_json_take_listed(self, inner, err));
    }
    return HM_OK;
}

static hm_status take_under_header(hm_json_unnester *self, hm_json_level *at, size_t header,
                                   size_t column, hm_error *err)
{
    const hm_json_record *record = &at->record;
    hm_json_level *inner;
    HM_TRY(hm_json_open_list(self, at, record->names[column], &inner, err));
    for (hm_text rows = hm_json_items(record->cells[column]); inner && rows.size > 0;) {
        hm_text items = hm_json_items(hm_json_take_item(&rows));
        hm_json_record_clear(&inner->record);
        for (hm_text names = hm_json_items(record->cells[header]); names.size > 0;) {
            hm_text quoted = hm_json_take_item(&names);
            hm_text name = quoted.size < 2 ? quoted : (hm_text){quoted.data + 1, quoted.size - 2};
            HM_TRY(put_item(self, inner, name, &items, err));
        }
        HM_TRY(hm_json_take_listed(self, inner, err));
    }
    return HM_OK;
}

hm_status hm_json_take_arrays(hm_json_unnester *self, hm_json_level *at, const hm_json_shape *shape,
                              bool *found, hm_error *err)
{
    const hm_json_record *record = &at->record;
    const hm_reader_options *options = hm_json_options_at(self, at);
    size_t column = hm_json_parallel_column(&at->shapes, shape, record, options);
    *found = true;
    if (column != HM_NO_COLUMN) {
        bool has_own =
            shape->is_axis &&
            hm_json_position_of(&at->shapes, shape, record, options) == HM_POSITION_OWN &&
            !options->columns[HM_COLUMN_X] && shape->coordinates != HM_NO_COLUMN;
        if (!has_own && (at->outer || !shape->is_axis || !hm_json_keeps_to_top(self)))
            return take_parallel(self, at, shape, column, err);
        if (has_own && !self->is_probing)
            hm_intake_note(self->intake, true,
                           "the objects' own positions are read, and not their arrays; `x=%s` "
                           "reads those",
                           hm_cell_excerpt(record->names[column]).text);
    }
    hm_row row = {record->cells, record->count};
    if (shape->header != HM_NO_COLUMN &&
        (column = hm_json_rows_under_header(shape, row, options)) != HM_NO_COLUMN)
        return take_under_header(self, at, shape->header, column, err);
    if (!options->columns[HM_COLUMN_GEOMETRY] && hm_json_is_keyed_lines(&at->shapes, record))
        return take_keyed_lines(self, at, err);
    *found = false;
    return transpose_strokes(self, at, err);
}
