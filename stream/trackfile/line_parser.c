#include "stream/trackfile/line_parser.h"

#include "stream/text/calendar.h"

enum { LONGEST_QUOTE = 40, LAST_YEAR = 9999 };

static hm_status take_piece(void *context, hm_text piece, bool ends_line, hm_error *err)
{
    hm_line_parser *parser = context;
    hm_bytes *partial = &parser->partial;
    parser->line = hm_lines_current(&parser->lines);
    if (partial->size + piece.size > (size_t)HM_MAX_TRACK_LINE_MIB << 20)
        return hm_intake_fail(parser->intake, parser->line, err,
                              "the line is longer than the limit of %d MiB", HM_MAX_TRACK_LINE_MIB);
    if (partial->size > 0 || !ends_line) {
        HM_TRY(hm_bytes_append(partial, piece.data, piece.size, err));
        piece = (hm_text){partial->data, partial->size};
    }
    if (!ends_line)
        return HM_OK;
    partial->size = 0;
    hm_fields fields = hm_fields_of(piece);
    return hm_fields_are_left(&fields) ? parser->format->take(parser, fields, err) : HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    hm_line_parser *parser = (hm_line_parser *)base;
    return hm_lines_feed(&parser->lines, (hm_text){bytes, size}, take_piece, parser, err);
}

static hm_status end(hm_parser *base, hm_error *err)
{
    hm_line_parser *parser = (hm_line_parser *)base;
    if (parser->partial.size > 0)
        HM_TRY(take_piece(parser, (hm_text){"", 0}, true, err));
    return parser->format->end(parser, err);
}

static void destroy(hm_parser *base)
{
    hm_line_parser *parser = (hm_line_parser *)base;
    hm_bytes_free(&parser->partial);
    hm_bytes_free(&parser->scratch);
    hm_geometry_free(&parser->geometry);
    free(parser);
}

static void note_unused_columns(hm_intake *intake, const char *format)
{
    const hm_reader_options *options = hm_intake_options(intake);
    for (size_t i = 0; i < HM_COLUMN_SLOTS; i++)
        if (options->columns[i])
            hm_intake_note(intake, true,
                           "%s has a fixed layout, so options that name columns have no effect",
                           format);
}

hm_status hm_line_parser_create(hm_intake *intake, const hm_line_format *format, hm_parser **out,
                                hm_error *err)
{
    hm_line_parser *parser = calloc(1, format->size);
    *out = (hm_parser *)parser;
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){.feed = feed, .end = end, .destroy = destroy};
    parser->intake = intake;
    parser->format = format;
    hm_intake_set_format(intake, format->name, format->layout);
    note_unused_columns(intake, format->name);
    return hm_intake_units(intake, format->units, format->units == HM_LONLAT, err);
}

hm_status hm_line_parser_add(hm_line_parser *parser, hm_point point, double time, hm_error *err)
{
    hm_geometry *geometry = &parser->geometry;
    if (geometry->vertex_count == 0)
        parser->first_line = parser->line;
    if (geometry->vertex_count == HM_MAX_VERTICES)
        return hm_intake_fail(parser->intake, parser->first_line, err,
                              "the track is past the limit of %d points", HM_MAX_VERTICES);
    HM_TRY(hm_geometry_add_vertex(geometry, point, err));
    return hm_geometry_add_time(geometry, time, err);
}

hm_status hm_line_parser_deliver(hm_line_parser *parser, hm_text id, hm_error *err)
{
    hm_geometry *geometry = &parser->geometry;
    if (geometry->vertex_count == 0)
        return HM_OK;
    hm_curve attributes = {.weight = 1, .time = NAN, .id = id};
    HM_TRY(hm_geometry_end_curve(geometry, err));
    HM_TRY(hm_geometry_deliver(geometry, &attributes, parser->intake, parser->first_line, err));
    hm_geometry_clear(geometry);
    return HM_OK;
}

hm_status hm_line_parser_expected(hm_line_parser *parser, hm_fields fields, const char *expected,
                                  hm_error *err)
{
    hm_text field = hm_fields_take(&fields);
    if (field.size == 0)
        return hm_intake_bad(parser->intake, parser->line, err,
                             "the %s line is cut short where it needs %s", parser->format->name,
                             expected);
    return hm_intake_bad(parser->intake, parser->line, err, "the %s line has \"%.*s\", expected %s",
                         parser->format->name, (int)hm_min_size(field.size, LONGEST_QUOTE),
                         field.data, expected);
}

bool hm_time_of_parts(unsigned year, unsigned month, unsigned day, unsigned hour, unsigned minute,
                      double *seconds)
{
    int days;
    if (year > LAST_YEAR || hour > 24 || minute > 59 || !hm_calendar_days(year, month, day, &days))
        return false;
    *seconds = (double)days * HM_SECONDS_A_DAY + hour * 3600 + minute * 60;
    return true;
}
