/* What the parts of the unnester share. */
#ifndef HM_TABLE_JSON_UNNESTER_H
#define HM_TABLE_JSON_UNNESTER_H

#include "stream/table/json/json_curve.h"
#include "stream/table/json/json_levels.h"
#include "stream/table/json/json_rows.h"
#include "stream/table/json/json_unnest.h"

struct hm_json_unnester {
    hm_intake *intake;
    const hm_reader_options *options;
    hm_reader_options list_options; /* without the geometry option, once that has chosen a list */
    hm_json_level *top;
    uint64_t lists, probes;
    bool is_probing; /* rows are only looked for */
    hm_bytes scratch;

    hm_json_rows rows;
    hm_json_curve curve;
    const hm_json_level *source; /* of the latest row */
    uint64_t source_list, source_signature;
    hm_excerpt source_path;
};

static inline const hm_reader_options *hm_json_options_at(const hm_json_unnester *self,
                                                          const hm_json_level *at)
{
    return at->is_chosen ? &self->list_options : self->options;
}

static inline hm_excerpt hm_json_last_key(hm_text path)
{
    const char *dot = path.size > 0 ? memrchr(path.data, '.', path.size) : NULL;
    return hm_cell_excerpt(dot ? hm_text_between(dot + 1, path.data + path.size) : path);
}

/* Gives its place to a record that is past a limit. */
static inline hm_status hm_json_placed(hm_json_unnester *self, hm_status status, uint64_t line,
                                       hm_error *err)
{
    if (status != HM_ERR_DATA)
        return status;
    hm_error cause = *err;
    return hm_intake_fail(self->intake, line, err, "%s", cause.message);
}

/* An input whose outermost records are points or lines keeps to those. */
static inline bool hm_json_keeps_to_top(const hm_json_unnester *self)
{
    return self->source == self->top && self->rows.is_settled &&
           !hm_layout_has(hm_rows_layout(&self->rows.rows), HM_ROLE_X2);
}

/* Starts a list in the record of `at`. Gives its level, or NULL past the limit. */
hm_status hm_json_open_list(hm_json_unnester *self, hm_json_level *at, hm_text path,
                            hm_json_level **out, hm_error *err);

/* Takes the record that such a level has been filled with. */
hm_status hm_json_take_listed(hm_json_unnester *self, hm_json_level *at, hm_error *err);

/* Sets `found` if the record's arrays are a list, and takes that. */
hm_status hm_json_take_arrays(hm_json_unnester *self, hm_json_level *at, const hm_json_shape *shape,
                              bool *found, hm_error *err);

/* Passes the record on as a row. A row of another list first ends the list before it. */
hm_status hm_json_pass_row(hm_json_unnester *self, const hm_json_level *at, hm_error *err);
hm_status hm_json_end_list(hm_json_unnester *self, hm_error *err);

#endif
