#include "stream/table/json/json_rows.h"

#include "stream/table/columns/guess.h"
#include "stream/table/json/json_shape.h"

enum { SKIPPED_BEFORE_WARNING = 10 }; /* at the start of a live feed, which has no end to tell at */

void hm_json_rows_init(hm_json_rows *rows, hm_intake *intake)
{
    rows->intake = intake;
    hm_rows_init(&rows->rows, intake, 0);
}

static unsigned sightings_needed(const hm_json_rows *self)
{
    return self->source.options->skip_bad && !self->source.is_nested ? 2 : 1;
}

static hm_row keys_seen(hm_json_rows *self, unsigned times)
{
    const hm_json_record *record = self->source.record;
    for (size_t i = 0; i < record->count; i++)
        self->names[i] = self->sightings[i] >= times ? record->names[i] : hm_text_of("");
    return (hm_row){self->names, record->count};
}

static hm_status guess_layout(hm_json_rows *self, hm_row names, const hm_json_row *first,
                              hm_error *err)
{
    hm_table_start sample = {.names = names,
                             .rows = &first->row,
                             .row_count = 1,
                             .line = first->line,
                             .options = self->source.options,
                             .needs_no_id = self->source.needs_no_id};
    HM_TRY(hm_rows_start(&self->rows, &sample, "JSON", "an object", err));
    self->has_layout = true;
    return HM_OK;
}

/* Half a position is no sample to guess from. */
static bool lacks_y(hm_row names, hm_row row)
{
    bool lacks = false;
    for (size_t i = 0; i < row.count; i++) {
        hm_axis_name axis;
        if (!hm_name_is_axis(names.cells[i], &axis) || !axis.is_y)
            continue;
        if (!hm_cell_is_blank(row.cells[i]))
            return false;
        lacks = true;
    }
    return lacks;
}

static bool has_position(const hm_json_rows *self, hm_row row)
{
    hm_row names = hm_json_record_names(self->source.record);
    for (size_t i = 0; i < row.count; i++)
        if (hm_json_cell_is_place(names.cells[i], row.cells[i]))
            return true;
    if (self->source.is_nested)
        return !lacks_y(names, row);
    if (self->is_settled)
        return !hm_cell_is_blank(
            hm_row_cell(row, hm_layout_coordinate_column(hm_rows_layout(&self->rows))));
    hm_text own[HM_JSON_MAX_COLUMNS];
    for (size_t i = 0; i < names.count; i++)
        own[i] = hm_json_record_has(self->source.record, i) ? names.cells[i] : hm_text_of("");
    size_t column = hm_header_coordinate_column(self->source.options, (hm_row){own, names.count});
    return !hm_cell_is_blank(hm_row_cell(row, column));
}

static hm_status pass_on(hm_json_rows *self, const hm_json_row *row, hm_error *err)
{
    for (hm_role role = 0; role < HM_ROLES && row->repeated != HM_NO_COLUMN; role++)
        if (hm_rows_layout(&self->rows)->columns[role] == row->repeated)
            return hm_rows_bad(
                &self->rows, row->line, err, "the object has \"%s\" twice",
                hm_column_label(hm_json_record_names(self->source.record), row->repeated).text);
    return hm_rows_take(&self->rows, row->row, row->line, err);
}

static void drop_held(hm_json_rows *self)
{
    while (self->held_count > 0)
        free((void *)self->held[--self->held_count].row.cells);
}

/* By the keys that the held rows share or, if those give no layout, by all of theirs. */
static hm_status guess_from_held(hm_json_rows *self, hm_error *err)
{
    const hm_json_row *held = self->held;
    bool first_is_odd = self->held_count == HM_JSON_HELD_ROWS &&
                        held[0].signature != held[1].signature &&
                        held[1].signature == held[2].signature;
    if (self->held_count > 1) {
        hm_status status = guess_layout(self, keys_seen(self, 2), &held[first_is_odd], err);
        self->is_settled = status == HM_OK;
        if (status != HM_ERR_DATA)
            return status;
    }
    return guess_layout(self, keys_seen(self, 1), held, err);
}

static hm_status release_held(hm_json_rows *self, bool may_wait, hm_error *err)
{
    if (self->held_count == 0)
        return HM_OK;
    hm_status status = guess_from_held(self, err);
    if (status == HM_ERR_DATA && may_wait)
        return HM_OK;
    for (size_t i = 0; i < self->held_count && status == HM_OK; i++)
        status = pass_on(self, &self->held[i], err);
    drop_held(self);
    return status;
}

static hm_status hold(hm_json_rows *self, hm_json_row row, hm_error *err)
{
    if (!(row.row.cells = hm_row_copy(row.row)))
        return hm_out_of_memory(err);
    self->held[self->held_count++] = row;
    return self->held_count == HM_JSON_HELD_ROWS ? release_held(self, false, err) : HM_OK;
}

static bool has_new_key(const hm_json_rows *self)
{
    const hm_json_record *record = self->source.record;
    for (size_t i = 0; i < record->count; i++)
        if (self->sightings[i] < sightings_needed(self) && hm_json_record_has(record, i))
            return true;
    return false;
}

/* Says whether some key counts from now on. */
static bool count_keys(hm_json_rows *self)
{
    const hm_json_record *record = self->source.record;
    bool counts = false;
    for (size_t i = 0; i < record->count; i++)
        if (self->sightings[i] < sightings_needed(self) && hm_json_record_has(record, i))
            counts |= ++self->sightings[i] == sightings_needed(self);
    return counts;
}

static void skip_early(hm_json_rows *self, uint64_t line)
{
    hm_intake_skip(self->intake, HM_SKIP_NO_COORDINATES, line);
    if (++self->skipped == SKIPPED_BEFORE_WARNING && self->source.options->live &&
        self->held_count == 0)
        hm_intake_note(self->intake, true,
                       "no object has had a position yet; if their keys are unusual, name them "
                       "with `x` and `y`");
}

/* A feed may mix other messages with its points, and a later point may bring a key of use. */
static hm_status take_new_shape(hm_json_rows *self, const hm_json_row *row, hm_error *err)
{
    if (self->has_layout && !has_new_key(self)) {
        self->known_signature = row->signature;
        return pass_on(self, row, err);
    }
    if (!has_position(self, row->row)) {
        if (self->has_layout)
            return pass_on(self, row, err);
        skip_early(self, row->line);
        return HM_OK;
    }
    bool counts = count_keys(self);
    if (!self->has_layout && sightings_needed(self) > 1)
        return hold(self, *row, err);
    if (counts) {
        hm_status status = guess_layout(self, keys_seen(self, sightings_needed(self)), row, err);
        self->is_settled |= status == HM_OK;
        bool keeps_layout = status == HM_ERR_DATA && self->has_layout && sightings_needed(self) > 1;
        if (!keeps_layout)
            HM_TRY(status);
    }
    return pass_on(self, row, err);
}

hm_status hm_json_rows_take(hm_json_rows *rows, uint64_t line, hm_error *err)
{
    const hm_json_record *record = rows->source.record;
    hm_json_row row = {{record->cells, record->count}, line, record->signature, record->repeated};
    return rows->has_layout && row.signature == rows->known_signature
               ? pass_on(rows, &row, err)
               : take_new_shape(rows, &row, err);
}

hm_status hm_json_rows_start(hm_json_rows *rows, hm_json_source source, hm_error *err)
{
    HM_TRY(release_held(rows, false, err));
    if (rows->has_layout)
        HM_TRY(hm_rows_flush(&rows->rows, err));
    rows->source = source;
    rows->has_layout = rows->is_settled = false;
    rows->known_signature = 0;
    memset(rows->sightings, 0, sizeof rows->sightings);
    return HM_OK;
}

hm_status hm_json_rows_idle(hm_json_rows *rows, hm_error *err)
{
    HM_TRY(release_held(rows, true, err));
    return hm_rows_idle(&rows->rows, err);
}

hm_status hm_json_rows_end(hm_json_rows *rows, uint64_t line, hm_error *err)
{
    HM_TRY(release_held(rows, false, err));
    if (!rows->has_layout && rows->source.record->count > 0)
        HM_TRY(guess_layout(rows, hm_json_record_names(rows->source.record),
                            &(hm_json_row){.line = line}, err));
    return hm_rows_end(&rows->rows, err);
}

void hm_json_rows_free(hm_json_rows *rows)
{
    drop_held(rows);
    hm_rows_free(&rows->rows);
}
