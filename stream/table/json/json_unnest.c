#include "stream/table/json/json_unnest.h"

#include "stream/intake/state.h"
#include "stream/table/json/json_arrays.h"
#include "stream/table/json/json_curve.h"
#include "stream/table/json/json_levels.h"
#include "stream/table/json/json_rows.h"

/* Lists beside a position of a record's own are searched only for a warning, so only this many. */
enum { MOST_PROBES = 64 };

struct hm_json_unnester {
    hm_intake *intake;
    const hm_reader_options *options;
    hm_reader_options list_options; /* without the geometry option, once that has chosen a list */
    hm_json_level *top;
    uint64_t lists, probes;
    bool is_probing;
    hm_bytes scratch;

    hm_json_rows rows;
    hm_json_curve curve;
    const hm_json_level *source; /* of the latest row */
    uint64_t source_list, source_signature;
    hm_excerpt source_path;
};

typedef hm_json_level level;

static const hm_reader_options *options_at(const hm_json_unnester *self, const level *at)
{
    return at->is_chosen ? &self->list_options : self->options;
}

static hm_excerpt last_key(hm_text path)
{
    const char *dot = path.size > 0 ? memrchr(path.data, '.', path.size) : NULL;
    return hm_cell_excerpt(dot ? hm_text_between(dot + 1, path.data + path.size) : path);
}

/* Gives its place to a record that is past a limit. */
static hm_status placed(hm_json_unnester *self, hm_status status, uint64_t line, hm_error *err)
{
    if (status != HM_ERR_DATA)
        return status;
    hm_error cause = *err;
    return hm_intake_fail(self->intake, line, err, "%s", cause.message);
}

static hm_point_id worth_of_id(const hm_json_unnester *self)
{
    size_t column = hm_rows_layout(&self->rows.rows)->columns[HM_ROLE_ID];
    if (column >= self->source->shapes.count)
        return HM_POINT_ID_NONE;
    const hm_json_traits *traits = &self->source->shapes.traits[column];
    if (traits->is_inherited)
        return HM_POINT_ID_OF_LIST;
    bool is_sure = self->options->columns[HM_COLUMN_ID] || traits->id_kind < HM_ID_BARE ||
                   traits->id_kind == HM_ID_OF_DEVICE;
    return is_sure ? HM_POINT_ID_OF_TRACK : HM_POINT_ID_DOUBTFUL;
}

static hm_status take_fix(void *context, const hm_fix *fix, uint64_t line, hm_error *err)
{
    hm_json_unnester *self = context;
    return hm_json_curve_add(&self->curve, fix, worth_of_id(self), line, err);
}

static hm_status end_list(hm_json_unnester *self, hm_error *err)
{
    if (self->source_list == 0)
        return HM_OK;
    self->source_list = 0;
    HM_TRY(hm_rows_flush(&self->rows.rows, err));
    return hm_json_curve_end(&self->curve, err);
}

static hm_status start_curve(hm_json_unnester *self, const level *at, bool *is_named, hm_error *err)
{
    bool wants_label = !self->options->columns[HM_COLUMN_ID];
    hm_text label = wants_label ? hm_json_level_label(at) : hm_text_of("");
    *is_named = wants_label && label.data;
    if (!label.data)
        label =
            at->outer->record.lists.paths_differ ? at->path : hm_text_of(self->intake->input.name);
    double time = self->options->columns[HM_COLUMN_TIME]
                      ? NAN
                      : hm_json_level_time(at, self->options->date_order);
    return hm_json_curve_start(&self->curve, label, *is_named, time, err);
}

/* Lists under one key share a layout, and so do lists whose records are alike. */
static hm_status change_list(hm_json_unnester *self, const level *at, hm_error *err)
{
    HM_TRY(end_list(self, err));
    hm_excerpt path = last_key(at->path);
    bool is_named = false;
    if (at->outer)
        HM_TRY(start_curve(self, at, &is_named, err));
    if (at != self->source || options_at(self, at) != self->rows.source.options ||
        (at->record.signature != self->source_signature &&
         strcmp(path.text, self->source_path.text) != 0)) {
        hm_json_source source = {&at->record, options_at(self, at), at->outer != NULL, is_named};
        HM_TRY(hm_json_rows_start(&self->rows, source, err));
    }
    self->rows.rows.interpreter.take_fix = at->outer ? take_fix : NULL;
    self->rows.rows.interpreter.context = self;
    self->source = at;
    self->source_list = at->list;
    self->source_signature = at->record.signature;
    self->source_path = path;
    return HM_OK;
}

static hm_status pass_row(hm_json_unnester *self, const level *at, hm_error *err)
{
    if (self->is_probing)
        return HM_OK;
    if (at != self->source || at->list != self->source_list)
        HM_TRY(change_list(self, at, err));
    return hm_json_rows_take(&self->rows, at->line, err);
}

/* Turns arrays of x and of y into positions. A column keeps to the reading that it has shown. */
static hm_status transpose_strokes(hm_json_unnester *self, level *at, hm_error *err)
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
        HM_TRY(
            placed(self, hm_json_record_put(record, record->names[i], lines, err), at->line, err));
        hm_json_record_row(record);
    }
    return HM_OK;
}

/* Gives NULL past the limit. */
static hm_status open_list(hm_json_unnester *self, level *at, hm_text path, level **out,
                           hm_error *err)
{
    *out = NULL;
    if (at->depth + 1 == HM_JSON_MAX_LEVELS) {
        hm_intake_note(self->intake, true, "lists past the limit of %d levels are ignored",
                       HM_JSON_MAX_LEVELS);
        return HM_OK;
    }
    if (!at->inner && !(at->inner = HM_NEW(level, 1)))
        return hm_out_of_memory(err);
    level *inner = *out = at->inner;
    const char *chosen = hm_json_named(self->options, HM_COLUMN_GEOMETRY);
    inner->outer = at;
    inner->depth = at->depth + 1;
    inner->line = at->line;
    inner->list = ++self->lists;
    inner->path = (hm_text){inner->path_text, hm_min_size(path.size, HM_JSON_MAX_PATH)};
    memcpy(inner->path_text, path.data, inner->path.size);
    inner->is_chosen = at->is_chosen || (chosen && hm_json_path_is(path, hm_text_of(chosen)));
    inner->has_rows = false;
    inner->blanks = 0;
    return HM_OK;
}

static hm_status take_record(hm_json_unnester *self, level *at, bool *found, hm_error *err);

/* Records without a position count as skipped only in a list that has some with one. */
static hm_status take_listed(hm_json_unnester *self, level *at, hm_error *err)
{
    bool found;
    HM_TRY(take_record(self, at, &found, err));
    at->has_rows |= found;
    if (!found && at->blanks++ == 0)
        at->first_blank_line = at->line;
    for (; at->has_rows && at->blanks > 0 && !self->is_probing; at->blanks--)
        hm_intake_skip(self->intake, HM_SKIP_NO_COORDINATES, at->first_blank_line);
    return HM_OK;
}

static hm_status put_item(hm_json_unnester *self, level *at, hm_text name, hm_text *items,
                          hm_error *err)
{
    hm_text text;
    HM_TRY(hm_json_item_text(hm_json_take_item(items), &self->scratch, &text, err));
    return placed(self, hm_json_record_put(&at->record, name, text, err), at->line, err);
}

/* Item i of each array that is as long as that of the coordinates makes record i. */
static hm_status take_parallel(hm_json_unnester *self, level *at, size_t coordinates, hm_error *err)
{
    const hm_json_record *record = &at->record;
    size_t length = hm_json_item_count(hm_json_items(record->cells[coordinates]));
    hm_text items[HM_JSON_MAX_COLUMNS];
    for (size_t i = 0; i < record->count; i++) {
        items[i] = hm_json_items(record->cells[i]);
        hm_axis_name axis, wanted;
        if (!hm_json_is_array(record->cells[i]) || hm_json_item_count(items[i]) == length)
            continue;
        items[i].size = 0;
        if (hm_name_is_axis(record->names[i], &axis) &&
            hm_name_is_axis(record->names[coordinates], &wanted) &&
            axis.rest.size == wanted.rest.size && !self->is_probing)
            return hm_intake_bad(self->intake, at->line, err,
                                 "the arrays \"%s\" and \"%s\" differ in length",
                                 hm_cell_excerpt(record->names[coordinates]).text,
                                 hm_cell_excerpt(record->names[i]).text);
    }
    if (length == 0 && !self->is_probing)
        hm_intake_skip(self->intake, HM_SKIP_EMPTY, at->line);
    level *inner;
    HM_TRY(open_list(self, at, record->names[coordinates], &inner, err));
    for (size_t n = 0; inner && n < length; n++) {
        hm_json_record_clear(&inner->record);
        for (size_t i = 0; i < record->count; i++)
            if (items[i].size > 0)
                HM_TRY(put_item(self, inner, record->names[i], &items[i], err));
        HM_TRY(take_listed(self, inner, err));
    }
    return HM_OK;
}

static hm_status take_under_header(hm_json_unnester *self, level *at, size_t header, size_t column,
                                   hm_error *err)
{
    const hm_json_record *record = &at->record;
    level *inner;
    HM_TRY(open_list(self, at, record->names[column], &inner, err));
    for (hm_text rows = hm_json_items(record->cells[column]); inner && rows.size > 0;) {
        hm_text items = hm_json_items(hm_json_take_item(&rows));
        hm_json_record_clear(&inner->record);
        for (hm_text names = hm_json_items(record->cells[header]); names.size > 0;) {
            hm_text quoted = hm_json_take_item(&names);
            hm_text name = quoted.size < 2 ? quoted : (hm_text){quoted.data + 1, quoted.size - 2};
            HM_TRY(put_item(self, inner, name, &items, err));
        }
        HM_TRY(take_listed(self, inner, err));
    }
    return HM_OK;
}

static hm_status take_entry(hm_json_unnester *self, level *at, hm_json_list_entry *entry,
                            hm_error *err)
{
    hm_json_event *event = &entry->event;
    if (event->depth == 0 && event->kind == HM_JSON_OBJECT) {
        hm_json_record_clear(&at->record);
        at->line = entry->line;
        if (event->key.size > 0)
            HM_TRY(
                hm_json_record_put(&at->record, hm_text_of(HM_JSON_KEY_MEMBER), event->key, err));
        event->key.size = 0;
    }
    HM_TRY(placed(self, hm_json_record_take(&at->record, event, entry->line, err), at->line, err));
    return entry->depth == 0 ? take_listed(self, at, err) : HM_OK;
}

/* `first` gets the key of the first list that has rows. */
static void note_list(hm_json_unnester *self, const level *list, bool *found, hm_excerpt *first)
{
    if (!list || !list->has_rows)
        return;
    hm_excerpt key = last_key(list->path);
    if (!*found)
        *first = key;
    *found = true;
    if (strcmp(key.text, first->text) != 0 && !self->is_probing)
        hm_intake_note(self->intake, true,
                       "\"%s\" and \"%s\" both hold positions, and both are read; `geometry` "
                       "names one list",
                       first->text, key.text);
}

static hm_status take_lists(hm_json_unnester *self, level *at, bool *found, hm_excerpt *key,
                            hm_error *err)
{
    hm_spool_cursor cursor = hm_spool_whole(&at->record.lists.spool);
    hm_json_list_entry entry = {0};
    level *inner = NULL;
    hm_status status = HM_OK;
    *found = false;
    while (status == HM_OK && cursor.offset < cursor.end) {
        status = hm_json_lists_next(&cursor, &entry, err);
        if (status == HM_OK && entry.starts_list) {
            note_list(self, inner, found, key);
            status = open_list(self, at, entry.event.key, &inner, err);
        } else if (status == HM_OK && inner) {
            status = take_entry(self, inner, &entry, err);
        }
    }
    hm_spool_cursor_free(&cursor);
    note_list(self, inner, found, key);
    return status;
}

static hm_status warn_of_lists(hm_json_unnester *self, level *at, hm_error *err)
{
    if (self->is_probing || self->probes == MOST_PROBES ||
        self->options->columns[HM_COLUMN_GEOMETRY] || self->options->columns[HM_COLUMN_X])
        return HM_OK;
    self->probes++;
    self->is_probing = true;
    bool found;
    hm_excerpt key;
    HM_TRY(take_lists(self, at, &found, &key, err));
    self->is_probing = false;
    if (found)
        hm_intake_note(self->intake, true,
                       "the objects' own positions are read, and not their lists of points; "
                       "`geometry=%s` reads those",
                       key.text);
    return HM_OK;
}

/* An input whose outermost records are points or lines keeps to those. */
static bool keeps_to_top(const hm_json_unnester *self)
{
    return self->source == self->top && self->rows.is_settled &&
           !hm_layout_has(hm_rows_layout(&self->rows.rows), HM_ROLE_X2);
}

static hm_status search_lists(hm_json_unnester *self, level *at, hm_json_position position,
                              bool *found, hm_error *err)
{
    *found = false;
    if (position == HM_POSITION_OWN || (!at->outer && keeps_to_top(self))) {
        at->record.drops_lists = self->probes == MOST_PROBES && keeps_to_top(self);
        return warn_of_lists(self, at, err);
    }
    hm_excerpt key;
    HM_TRY(take_lists(self, at, found, &key, err));
    if (*found && position == HM_POSITION_OUTLINE && !self->is_probing &&
        !self->options->columns[HM_COLUMN_GEOMETRY] && !self->options->columns[HM_COLUMN_X])
        hm_intake_note(self->intake, false,
                       "the points under \"%s\" are read, and not the coordinates beside them; `x` "
                       "and `y` name those",
                       key.text);
    return HM_OK;
}

static hm_status take_record(hm_json_unnester *self, level *at, bool *found, hm_error *err)
{
    hm_json_record *record = &at->record;
    const hm_reader_options *options = options_at(self, at);
    hm_row row = hm_json_record_row(record);
    hm_json_shape shape = hm_json_shape_of(&at->shapes, record, options);
    *found = true;
    if (record->has_arrays) {
        if (hm_json_is_parallel(&shape, row) && (at->outer || !keeps_to_top(self)))
            return take_parallel(self, at, shape.coordinates, err);
        size_t rows = shape.header == HM_NO_COLUMN
                          ? HM_NO_COLUMN
                          : hm_json_rows_under_header(&shape, row, options);
        if (rows != HM_NO_COLUMN)
            return take_under_header(self, at, shape.header, rows, err);
        HM_TRY(transpose_strokes(self, at, err));
    }
    if (at == self->source && !at->outer && record->lists.count == 0)
        return pass_row(self, at, err);
    hm_json_position position = hm_json_position_of(&at->shapes, &shape, record, options);
    *found = false;
    if (record->lists.count > 0)
        HM_TRY(search_lists(self, at, position, found, err));
    /* Under the geometry option, only the list or the member that it names is read. */
    bool is_row = position == HM_POSITION_OWN ||
                  (position == HM_POSITION_OUTLINE && !hm_json_named(options, HM_COLUMN_GEOMETRY));
    if (*found || (at->outer && !is_row))
        return HM_OK;
    *found = true;
    if (at->outer) {
        HM_TRY(placed(self, hm_json_level_inherit(at, options, err), at->line, err));
        hm_json_record_row(record);
    } else if (position == HM_POSITION_NONE && self->source != self->top) {
        hm_intake_skip(self->intake, HM_SKIP_NO_COORDINATES, at->line);
        return HM_OK;
    }
    return pass_row(self, at, err);
}

hm_status hm_json_unnester_take(hm_json_unnester *unnester, uint64_t line, hm_error *err)
{
    level *top = unnester->top;
    hm_json_record *record = &top->record;
    top->line = line;
    if (record->is_past_limit)
        hm_intake_note(unnester->intake, true,
                       "keys past the limit of %d different ones, or of %d bytes in a path, are "
                       "ignored",
                       HM_JSON_MAX_COLUMNS, HM_JSON_MAX_PATH);
    if (!record->has_arrays && record->lists.count == 0 && unnester->source == top) {
        hm_json_record_row(record);
        return hm_json_rows_take(&unnester->rows, line, err);
    }
    bool found;
    HM_TRY(take_record(unnester, top, &found, err));
    return end_list(unnester, err);
}

hm_status hm_json_unnester_create(hm_intake *intake, hm_json_unnester **out, hm_error *err)
{
    hm_json_unnester *self = *out = HM_NEW(hm_json_unnester, 1);
    if (!self || !(self->top = HM_NEW(level, 1)))
        return hm_out_of_memory(err);
    self->intake = self->curve.intake = intake;
    self->options = hm_intake_options(intake);
    self->list_options = *self->options;
    self->list_options.columns[HM_COLUMN_GEOMETRY] = NULL;
    self->source = self->top;
    self->top->path = hm_text_of("");
    hm_json_rows_init(&self->rows, intake);
    return hm_json_rows_start(
        &self->rows, (hm_json_source){&self->top->record, self->options, false, false}, err);
}

hm_json_record *hm_json_unnester_record(hm_json_unnester *unnester)
{
    return &unnester->top->record;
}

hm_status hm_json_unnester_idle(hm_json_unnester *unnester, hm_error *err)
{
    return hm_json_rows_idle(&unnester->rows, err);
}

hm_status hm_json_unnester_end(hm_json_unnester *unnester, uint64_t line, hm_error *err)
{
    /* With no row so far, the message lists the keys of the innermost records. */
    level *at = unnester->top;
    if (!unnester->rows.has_layout && unnester->rows.held_count == 0) {
        while (at->inner && at->inner->record.count > 0)
            at = at->inner;
        unnester->rows.source.record = &at->record;
        unnester->rows.source.options = options_at(unnester, at);
    }
    return hm_json_rows_end(&unnester->rows, line, err);
}

void hm_json_unnester_destroy(hm_json_unnester *unnester)
{
    if (!unnester)
        return;
    hm_json_level_destroy(unnester->top);
    hm_bytes_free(&unnester->scratch);
    hm_json_rows_free(&unnester->rows);
    hm_json_curve_free(&unnester->curve);
    free(unnester);
}
