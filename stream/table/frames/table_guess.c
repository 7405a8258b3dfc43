/* The public guess of a table's columns. */
#include "hausmeans/table.h"

#include "hausmeans/writer.h"
#include "stream/intake/state.h"
#include "stream/table/columns/guess.h"

/* The names are the first of the rows. */
static void view_rows(const hm_table_sample *sample, hm_text *cells, hm_row *rows)
{
    size_t width = sample->column_count;
    for (size_t i = 0; i < (sample->row_count + 1) * width; i++) {
        const char *text = i < width ? sample->names[i] : sample->cells[i - width];
        cells[i] = hm_cell_unpad(hm_text_of(text ? text : ""));
    }
    for (size_t i = 0; i <= sample->row_count; i++)
        rows[i] = (hm_row){cells + i * width, width};
}

static hm_status guess_layout(hm_intake *intake, const hm_table_sample *sample, const hm_row *rows,
                              hm_layout *layout, hm_error *err)
{
    hm_table_start start = {.names = rows[0], .rows = rows + 1, .row_count = sample->row_count};
    /* As in a file, the first row with a position shows how positions are written. */
    size_t column = hm_header_coordinate_column(&intake->options, start.names);
    while (column != HM_NO_COLUMN && start.row_count > 1 &&
           hm_cell_is_missing(hm_row_cell(*start.rows, column))) {
        start.rows++;
        start.row_count--;
    }
    start.is_whole = sample->is_whole;
    HM_TRY(hm_layout_guess_shape(intake, &start, layout, err));
    return hm_layout_complete(intake, &start, layout, err);
}

static bool needs_reader(const hm_layout *layout)
{
    static const hm_role RARE[] = {HM_ROLE_X_HEMISPHERE, HM_ROLE_OUTLIER, HM_ROLE_ZONE,
                                   HM_ROLE_YEAR, HM_ROLE_HOUR};
    for (size_t i = 0; i < HM_COUNT_OF(RARE); i++)
        if (hm_layout_has(layout, RARE[i]))
            return true;
    return layout->units_per_degree != 0 || layout->has_arc_minutes || layout->clock_digits ||
           layout->notation.kind != HM_NOTATION_TAGGED || layout->notation.latitude_first;
}

static void describe(const hm_layout *layout, hm_table_columns *out)
{
    *out = (hm_table_columns){.size = out->size,
                              .second_id = layout->columns[HM_ROLE_ID_PART],
                              .other_id = layout->columns[HM_ROLE_OTHER_ID],
                              .date = layout->columns[HM_ROLE_DATE],
                              .units = layout->units,
                              .has_points = layout->has_points,
                              .times_are_ranks = layout->time_is_rank,
                              .valid_marks_outliers = layout->valid_marks_outliers,
                              .minus_one_is_no_id = layout->minus_one_is_no_id,
                              .needs_reader = needs_reader(layout)};
    for (size_t i = 0; i < HM_COLUMN_SLOTS; i++)
        out->columns[i] = i < HM_NAMED_ROLES ? layout->columns[i] : HM_COLUMN_ABSENT;
}

/* A guess uses an intake only for its options and its messages. */
static void set_up(hm_intake *intake, const hm_table_sample *sample,
                   const hm_reader_options *options)
{
    const char *name = sample->name ? sample->name : "table";
    hm_text_show(name, strlen(name), intake->input.name, sizeof intake->input.name);
    intake->sink = (hm_sink){.context = sample->context, .note = sample->note};
    hm_reader_options_init(&intake->options, sizeof intake->options);
    if (options)
        memcpy(&intake->options, options, hm_min_size(options->size, sizeof *options));
}

hm_status hm_table_guess(const hm_table_sample *sample, const hm_reader_options *options,
                         hm_table_columns *out, hm_error *err)
{
    if (sample->size < sizeof *sample || out->size < sizeof *out)
        return hm_fail(err, HM_ERR_ARGUMENT, "a table's sample and columns need their size set");
    if (sample->column_count == 0 || sample->column_count > HM_MAX_COLUMNS ||
        sample->row_count > INT32_MAX)
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "a table's sample has 1 to %d columns, and under 2^31 rows", HM_MAX_COLUMNS);
    hm_intake *intake = HM_NEW(hm_intake, 1);
    hm_text *cells = HM_NEW(hm_text, (sample->row_count + 1) * sample->column_count);
    hm_row *rows = HM_NEW(hm_row, sample->row_count + 1);
    hm_error cause;
    hm_layout layout;
    hm_status status = hm_out_of_memory(&cause);
    if (intake && cells && rows) {
        set_up(intake, sample, options);
        view_rows(sample, cells, rows);
        status = guess_layout(intake, sample, rows, &layout, &cause);
    }
    free(intake);
    free(cells);
    free(rows);
    if (status != HM_OK)
        return hm_fail(err, status, "%s", cause.message);
    describe(&layout, out);
    return HM_OK;
}
