#include "stream/table/json/json_unnester.h"

/* Lists beside a position of a record's own are searched only for a warning, so only this many. */
enum { MOST_PROBES = 64 };

hm_status hm_json_open_list(hm_json_unnester *self, hm_json_level *at, hm_text path,
                            hm_json_level **out, hm_error *err)
{
    *out = NULL;
    if (at->depth + 1 == HM_JSON_MAX_LEVELS) {
        hm_intake_note(self->intake, true, "lists past the limit of %d levels are ignored",
                       HM_JSON_MAX_LEVELS);
        return HM_OK;
    }
    if (!at->inner && !(at->inner = HM_NEW(hm_json_level, 1)))
        return hm_out_of_memory(err);
    hm_json_level *inner = *out = at->inner;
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

static hm_status take_record(hm_json_unnester *self, hm_json_level *at, bool *found, hm_error *err);

/* Records without a position count as skipped only in a list that has some with one. */
hm_status hm_json_take_listed(hm_json_unnester *self, hm_json_level *at, hm_error *err)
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

static hm_status take_entry(hm_json_unnester *self, hm_json_level *at, hm_json_list_entry *entry,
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
    HM_TRY(hm_json_placed(self, hm_json_record_take(&at->record, event, entry->line, err), at->line,
                          err));
    return entry->depth == 0 ? hm_json_take_listed(self, at, err) : HM_OK;
}

/* `first` gets the key of the first list that has rows. */
static void note_list(hm_json_unnester *self, const hm_json_level *list, bool *found,
                      hm_excerpt *first)
{
    if (!list || !list->has_rows)
        return;
    hm_excerpt key = hm_json_last_key(list->path);
    if (!*found)
        *first = key;
    *found = true;
    if (strcmp(key.text, first->text) != 0 && !self->is_probing)
        hm_intake_note(self->intake, true,
                       "\"%s\" and \"%s\" both hold positions, and both are read; `geometry` "
                       "names one list",
                       first->text, key.text);
}

static hm_status take_lists(hm_json_unnester *self, hm_json_level *at, bool *found, hm_excerpt *key,
                            hm_error *err)
{
    hm_spool_cursor cursor = hm_spool_whole(&at->record.lists.spool);
    hm_json_list_entry entry = {0};
    hm_json_level *inner = NULL;
    hm_status status = HM_OK;
    *found = false;
    while (status == HM_OK && cursor.offset < cursor.end) {
        status = hm_json_lists_next(&cursor, &entry, err);
        if (status == HM_OK && entry.starts_list) {
            note_list(self, inner, found, key);
            status = hm_json_open_list(self, at, entry.event.key, &inner, err);
        } else if (status == HM_OK && inner) {
            status = take_entry(self, inner, &entry, err);
        }
    }
    hm_spool_cursor_free(&cursor);
    note_list(self, inner, found, key);
    return status;
}

static hm_status warn_of_lists(hm_json_unnester *self, hm_json_level *at, hm_error *err)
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

static hm_status search_lists(hm_json_unnester *self, hm_json_level *at, hm_json_position position,
                              bool *found, hm_error *err)
{
    *found = false;
    if (position == HM_POSITION_OWN || (!at->outer && hm_json_keeps_to_top(self))) {
        at->record.drops_lists = self->probes == MOST_PROBES && hm_json_keeps_to_top(self);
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

static hm_status take_record(hm_json_unnester *self, hm_json_level *at, bool *found, hm_error *err)
{
    hm_json_record *record = &at->record;
    const hm_reader_options *options = hm_json_options_at(self, at);
    hm_json_record_row(record);
    hm_json_shape shape = hm_json_shape_of(&at->shapes, record, options);
    *found = false;
    if (record->has_arrays)
        HM_TRY(hm_json_take_arrays(self, at, &shape, found, err));
    if (*found)
        return HM_OK;
    if (at == self->source && !at->outer && record->lists.count == 0)
        return hm_json_pass_row(self, at, err);
    hm_json_position position = hm_json_position_of(&at->shapes, &shape, record, options);
    if (record->lists.count > 0)
        HM_TRY(search_lists(self, at, position, found, err));
    /* Under the geometry option, only the list or the member that it names is read. */
    bool is_row = position == HM_POSITION_OWN ||
                  (position == HM_POSITION_OUTLINE && !hm_json_named(options, HM_COLUMN_GEOMETRY));
    if (*found || (at->outer && !is_row))
        return HM_OK;
    *found = true;
    if (at->outer) {
        HM_TRY(hm_json_placed(self, hm_json_level_inherit(at, options, err), at->line, err));
        hm_json_record_row(record);
    } else if (position == HM_POSITION_NONE && self->source != self->top) {
        hm_intake_skip(self->intake, HM_SKIP_NO_COORDINATES, at->line);
        return HM_OK;
    }
    return hm_json_pass_row(self, at, err);
}

hm_status hm_json_unnester_take(hm_json_unnester *unnester, uint64_t line, hm_error *err)
{
    hm_json_level *top = unnester->top;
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
    return hm_json_end_list(unnester, err);
}

hm_status hm_json_unnester_create(hm_intake *intake, hm_json_unnester **out, hm_error *err)
{
    hm_json_unnester *self = *out = HM_NEW(hm_json_unnester, 1);
    if (!self || !(self->top = HM_NEW(hm_json_level, 1)))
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
    hm_json_level *at = unnester->top;
    if (!unnester->rows.has_layout && unnester->rows.held_count == 0) {
        while (at->inner && at->inner->record.count > 0)
            at = at->inner;
        unnester->rows.source.record = &at->record;
        unnester->rows.source.options = hm_json_options_at(unnester, at);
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
