/* JSON objects as the rows of a table: one after another, as in JSON Lines, or in an array. */
#include "stream/table/columns/guess.h"
#include "stream/table/json/json_record.h"
#include "stream/table/parsers.h"
#include "stream/table/rows/rows.h"
#include "stream/text/lines.h"

enum { SKIPPED_BEFORE_WARNING = 10 }; /* at the start of a live feed, which has no end to tell at */

typedef enum {
    READING,
    SKIPPING_LINE,  /* after a fault in a record on one line */
    SKIPPING_RECORD /* after one in a longer record, until a line starts another */
} recovery;

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_json *json;
    hm_lines lines;
    bool in_line; /* some of the current line has been taken */
    recovery state;

    bool in_array, array_has_objects, in_record;
    bool is_reported;     /* the failure in hand has its place already */
    uint64_t record_line; /* where the latest record starts */
    bool has_layout;
    size_t skipped;                     /* records before there was one */
    hm_text names[HM_JSON_MAX_COLUMNS]; /* of the keys that have come with a position; else empty */
    hm_json_record record;
    hm_rows rows;
} points_parser;

static hm_status guess_layout(points_parser *parser, hm_row names, hm_row row, hm_error *err)
{
    hm_table_start sample = {
        .names = names, .rows = &row, .row_count = 1, .line = parser->record_line};
    parser->has_layout = true;
    return hm_rows_start(&parser->rows, &sample, "JSON", "an object", err);
}

static bool has_position(const points_parser *parser, hm_row names, hm_row row)
{
    for (size_t i = 0; i < row.count; i++)
        if (hm_cell_is_geometry(row.cells[i]) || hm_cell_is_point(row.cells[i]))
            return true;
    size_t coordinate_column =
        parser->has_layout ? hm_layout_coordinate_column(hm_rows_layout(&parser->rows))
                           : hm_header_coordinate_column(hm_intake_options(parser->intake), names);
    return !hm_cell_is_blank(hm_row_cell(row, coordinate_column));
}

/* A feed may mix other messages with its points, and a later point may bring a key of use. */
static hm_status learn_keys(points_parser *parser, hm_row names, hm_row row, hm_error *err)
{
    bool has_new = false;
    for (size_t i = 0; i < names.count; i++)
        has_new |=
            parser->names[i].size != names.cells[i].size && hm_json_record_has(&parser->record, i);
    if ((parser->has_layout && !has_new) || !has_position(parser, names, row))
        return HM_OK;
    for (size_t i = 0; i < names.count; i++)
        if (hm_json_record_has(&parser->record, i))
            parser->names[i] = names.cells[i];
    return guess_layout(parser, (hm_row){parser->names, names.count}, row, err);
}

static hm_status take_row(points_parser *parser, hm_error *err)
{
    hm_row row = hm_json_record_row(&parser->record), names = hm_json_record_names(&parser->record);
    HM_TRY(learn_keys(parser, names, row, err));
    if (!parser->has_layout) {
        hm_intake_skip(parser->intake, HM_SKIP_NO_COORDINATES, parser->record_line);
        if (++parser->skipped == SKIPPED_BEFORE_WARNING && hm_intake_options(parser->intake)->live)
            hm_intake_note(parser->intake, true,
                           "no object has had a position yet; if their keys are unusual, name "
                           "them with `x` and `y`");
        return HM_OK;
    }
    size_t repeated = parser->record.repeated;
    for (hm_role role = 0; role < HM_ROLES && repeated != HM_NO_COLUMN; role++)
        if (hm_rows_layout(&parser->rows)->columns[role] == repeated)
            return hm_intake_bad(parser->intake, parser->record_line, err,
                                 "the object has \"%s\" twice",
                                 hm_column_label(names, repeated).text);
    return hm_rows_take(&parser->rows, row, parser->record_line, err);
}

/* Arrays in an array at the top are the positions of one curve. */
static hm_status open_record(points_parser *parser, const hm_json_event *event, hm_error *err)
{
    static const hm_json_event CURVE = {.kind = HM_JSON_ARRAY, .key = {"coordinates", 11}};
    bool is_curve = event->kind == HM_JSON_ARRAY && !parser->array_has_objects;
    if (event->kind != HM_JSON_OBJECT && !is_curve)
        return hm_fail(err, HM_ERR_DATA, "expected a JSON object, such as {\"x\": 1, \"y\": 2}");
    parser->in_record = true;
    parser->in_array = parser->array_has_objects = parser->in_array && !is_curve;
    parser->record_line = hm_lines_current(&parser->lines);
    hm_json_record_clear(&parser->record);
    return is_curve ? hm_json_record_take(&parser->record, &CURVE, err) : HM_OK;
}

static hm_status take_event(void *context, const hm_json_event *event, hm_error *err)
{
    points_parser *parser = context;
    bool is_array_bracket = event->kind == HM_JSON_ARRAY || event->kind == HM_JSON_CLOSE;
    if (!parser->in_record && event->depth == 0 && is_array_bracket) {
        parser->in_array = event->kind == HM_JSON_ARRAY;
        parser->array_has_objects = false;
        return HM_OK;
    }
    if (!parser->in_record)
        HM_TRY(open_record(parser, event, err));
    HM_TRY(hm_json_record_take(&parser->record, event, err));
    if (event->kind != HM_JSON_CLOSE || event->depth != parser->in_array)
        return HM_OK;
    parser->in_record = false;
    hm_status status = take_row(parser, err);
    parser->is_reported = status != HM_OK;
    return status;
}

static void forget_record(points_parser *parser)
{
    parser->in_record = false;
    hm_json_restart(parser->json);
}

/* Gives a failure its place. Outside an array, the next record can still be read. */
static hm_status recover(points_parser *parser, hm_status status, hm_error *err)
{
    if (status != HM_ERR_DATA || parser->is_reported)
        return status;
    hm_error cause = *err;
    uint64_t line = hm_lines_current(&parser->lines);
    if (parser->in_array)
        return hm_intake_fail(parser->intake, line, err, "%s", cause.message);
    bool spans_lines = parser->in_record && parser->record_line < line;
    parser->state = spans_lines ? SKIPPING_RECORD : SKIPPING_LINE;
    forget_record(parser);
    return hm_intake_bad(parser->intake, line, err, "%s", cause.message);
}

static hm_status drop_cut_record(points_parser *parser, hm_error *err)
{
    forget_record(parser);
    return hm_intake_bad(parser->intake, parser->record_line, err,
                         "the JSON object is cut short: a bracket is not closed");
}

static hm_status take_piece(void *context, hm_text piece, bool ends_line, hm_error *err)
{
    points_parser *parser = context;
    bool starts_record = !parser->in_line && piece.size && piece.data[0] == '{';
    parser->in_line = !ends_line && (parser->in_line || piece.size);
    if (starts_record && parser->in_record && !parser->in_array)
        HM_TRY(drop_cut_record(parser, err));
    if (starts_record)
        parser->state = READING;
    if (parser->state == READING)
        HM_TRY(recover(parser, hm_json_feed(parser->json, piece, err), err));
    if (parser->state == READING && ends_line)
        HM_TRY(recover(parser, hm_json_feed(parser->json, hm_text_of("\n"), err), err));
    if (parser->state == SKIPPING_LINE && ends_line)
        parser->state = READING;
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    points_parser *parser = (points_parser *)base;
    return hm_lines_feed(&parser->lines, (hm_text){bytes, size}, take_piece, parser, err);
}

static hm_status end_input(hm_parser *base, hm_error *err)
{
    points_parser *parser = (points_parser *)base;
    if (parser->in_record && !parser->in_array)
        HM_TRY(drop_cut_record(parser, err));
    else
        HM_TRY(recover(parser, hm_json_end(parser->json, err), err));
    /* If no record had a position, the guess says what is lacking. */
    if (!parser->has_layout && parser->record.count > 0)
        HM_TRY(guess_layout(parser, hm_json_record_names(&parser->record), (hm_row){NULL, 0}, err));
    return hm_rows_end(&parser->rows, err);
}

static void destroy(hm_parser *base)
{
    points_parser *parser = (points_parser *)base;
    hm_json_destroy(parser->json);
    hm_json_record_free(&parser->record);
    hm_rows_free(&parser->rows);
    free(parser);
}

hm_status hm_json_points_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    points_parser *parser = HM_NEW(points_parser, 1);
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){feed, NULL, end_input, destroy};
    parser->intake = intake;
    for (size_t i = 0; i < HM_JSON_MAX_COLUMNS; i++)
        parser->names[i] = hm_text_of("");
    hm_rows_init(&parser->rows, intake, 0);
    hm_status status = hm_json_create(take_event, parser, &parser->json, err);
    if (status != HM_OK) {
        destroy(&parser->base);
        return status;
    }
    hm_intake_set_format(intake, "JSON", NULL);
    *out = &parser->base;
    return HM_OK;
}
