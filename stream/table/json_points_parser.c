/* JSON objects as the rows of a table: one after another, as in JSON Lines, or in an array. */
#include "stream/reader/parser.h"
#include "stream/table/json_record.h"
#include "stream/table/rows.h"
#include "stream/text/lines.h"

enum { MOST_SKIPPED_AT_FIRST = 100 }; /* then the keys so far must do, or the run ends */

typedef enum {
    READING,
    SKIPPING_LINE,  /* after a fault in a record on one line */
    SKIPPING_RECORD /* after one in a longer record, until a line starts another */
} recovery;

typedef enum { BETWEEN_STRINGS, IN_STRING, AFTER_BACKSLASH, AFTER_N, AFTER_NA } lexical_place;

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_json *json;
    hm_lines lines;
    bool in_line; /* some of the current line has been taken */
    recovery state;
    lexical_place place;

    bool in_array, in_record;
    bool is_reported;     /* the failure in hand has its place already */
    uint64_t record_line; /* where the latest record starts */
    size_t known_columns; /* that the layout was guessed from; 0: there is none yet */
    size_t skipped;       /* records before then */
    hm_json_record record;
    hm_rows rows;
} points_parser;

static hm_status guess_layout(points_parser *parser, hm_row row, hm_error *err)
{
    hm_sample sample = {hm_json_record_names(&parser->record), &row, 1, parser->record_line};
    parser->known_columns = row.count;
    return hm_rows_start(&parser->rows, &sample, "JSON", "an object", err);
}

static bool has_position(const points_parser *parser, hm_row names, hm_row row)
{
    for (size_t i = 0; i < row.count; i++)
        if (hm_cell_is_geometry(row.cells[i]) || hm_cell_is_point(row.cells[i]))
            return true;
    size_t probe = hm_layout_probe(hm_intake_options(parser->intake), names);
    return !hm_cell_is_blank(hm_row_cell(row, probe));
}

/* A feed may start with messages that have no position, and a later record may bring new keys. */
static hm_status take_row(points_parser *parser, hm_error *err)
{
    hm_row row = hm_json_record_row(&parser->record), names = hm_json_record_names(&parser->record);
    if (parser->known_columns == 0 && !has_position(parser, names, row)) {
        hm_intake_skip(parser->intake, HM_SKIP_NO_COORDINATES, parser->record_line);
        bool gives_up = ++parser->skipped >= MOST_SKIPPED_AT_FIRST && row.count > 0;
        return gives_up ? guess_layout(parser, row, err) : HM_OK;
    }
    if (row.count > parser->known_columns)
        HM_TRY(guess_layout(parser, row, err));
    size_t repeated = parser->record.repeated;
    for (hm_role role = 0; role < HM_ROLES && repeated != HM_NO_COLUMN; role++)
        if (hm_rows_layout(&parser->rows)->columns[role] == repeated)
            return hm_intake_bad(parser->intake, parser->record_line, err,
                                 "the object has \"%s\" twice",
                                 hm_column_label(names, repeated).text);
    return hm_rows_take(&parser->rows, row, parser->record_line, err);
}

static hm_status take_event(void *context, const hm_json_event *event, hm_error *err)
{
    points_parser *parser = context;
    if (!parser->in_record && event->depth == 0 && event->kind != HM_JSON_OBJECT) {
        parser->in_array = event->kind == HM_JSON_ARRAY;
        if (parser->in_array || event->kind == HM_JSON_CLOSE)
            return HM_OK;
    }
    if (!parser->in_record) {
        if (event->kind != HM_JSON_OBJECT)
            return hm_fail(err, HM_ERR_DATA,
                           "expected a JSON object, such as {\"x\": 1, \"y\": 2}");
        parser->in_record = true;
        parser->record_line = hm_lines_current(&parser->lines);
        hm_json_record_clear(&parser->record);
    }
    HM_TRY(hm_json_record_take(&parser->record, event, err));
    if (event->kind != HM_JSON_CLOSE || event->depth != parser->in_array)
        return HM_OK;
    parser->in_record = false;
    hm_status status = take_row(parser, err);
    parser->is_reported = status != HM_OK;
    return status;
}

static lexical_place advance(lexical_place place, char c)
{
    if (place == BETWEEN_STRINGS)
        return c == '"' ? IN_STRING : c == 'N' ? AFTER_N : BETWEEN_STRINGS;
    if (place == IN_STRING)
        return c == '"' ? BETWEEN_STRINGS : c == '\\' ? AFTER_BACKSLASH : IN_STRING;
    return place == AFTER_BACKSLASH ? IN_STRING : place == AFTER_N ? AFTER_NA : BETWEEN_STRINGS;
}

/* Python writes a missing number as a bare NaN, which is no JSON. It gets quotes here. */
static hm_status feed_json(points_parser *parser, hm_text piece, hm_error *err)
{
    const char *from = piece.data, *end = from + piece.size;
    lexical_place place = parser->place;
    for (const char *at = from; at < end; at++) {
        bool closes = place == AFTER_NA;
        place = advance(place, *at);
        if (place != AFTER_N && !closes)
            continue;
        HM_TRY(hm_json_feed(parser->json, hm_text_between(from, at + closes), err));
        HM_TRY(hm_json_feed(parser->json, hm_text_of("\""), err));
        from = at + closes;
    }
    parser->place = place;
    return hm_json_feed(parser->json, hm_text_between(from, end), err);
}

static void forget_record(points_parser *parser)
{
    parser->in_record = false;
    parser->place = BETWEEN_STRINGS;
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
        HM_TRY(recover(parser, feed_json(parser, piece, err), err));
    if (parser->state == READING && ends_line)
        HM_TRY(recover(parser, feed_json(parser, hm_text_of("\n"), err), err));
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
    if (parser->known_columns == 0 && parser->record.count > 0)
        HM_TRY(guess_layout(parser, hm_json_record_row(&parser->record), err));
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
