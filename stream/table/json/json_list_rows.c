/* Hands the rows that are found to the table, and the points of a list on to its curve. */
#include "stream/intake/state.h"
#include "stream/table/json/json_unnester.h"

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

hm_status hm_json_end_list(hm_json_unnester *self, hm_error *err)
{
    if (self->source_list == 0)
        return HM_OK;
    self->source_list = 0;
    HM_TRY(hm_rows_flush(&self->rows.rows, err));
    return hm_json_curve_end(&self->curve, err);
}

static hm_status start_curve(hm_json_unnester *self, const hm_json_level *at, bool *is_named,
                             hm_error *err)
{
    bool wants_label = !self->options->columns[HM_COLUMN_ID];
    bool is_near = false;
    hm_text label = wants_label ? hm_json_level_label(at, &is_near) : hm_text_of("");
    *is_named = wants_label && label.data;
    if (!label.data)
        label =
            at->outer->record.lists.paths_differ ? at->path : hm_text_of(self->intake->input.name);
    double time = self->options->columns[HM_COLUMN_TIME]
                      ? NAN
                      : hm_json_level_time(at, self->options->date_order);
    return hm_json_curve_start(&self->curve, label, is_near, time, err);
}

/* Lists under one key share a layout, and so do lists whose records are alike. */
static hm_status change_list(hm_json_unnester *self, const hm_json_level *at, hm_error *err)
{
    HM_TRY(hm_json_end_list(self, err));
    hm_excerpt path = hm_json_last_key(at->path);
    bool is_named = false;
    if (at->outer)
        HM_TRY(start_curve(self, at, &is_named, err));
    if (at != self->source || hm_json_options_at(self, at) != self->rows.source.options ||
        (at->record.signature != self->source_signature &&
         strcmp(path.text, self->source_path.text) != 0)) {
        hm_json_source source = {&at->record, hm_json_options_at(self, at), at->outer != NULL,
                                 is_named};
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

hm_status hm_json_pass_row(hm_json_unnester *self, const hm_json_level *at, hm_error *err)
{
    if (self->is_probing)
        return HM_OK;
    if (at != self->source || at->list != self->source_list)
        HM_TRY(change_list(self, at, err));
    return hm_json_rows_take(&self->rows, at->line, err);
}
