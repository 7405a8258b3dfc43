#include "stream/gis/gpx/parser.h"

#include "stream/gis/geometry.h"
#include "stream/gis/gpx/xml.h"
#include "stream/text/ascii.h"
#include "stream/text/number.h"
#include "stream/text/timestamp.h"

#include <inttypes.h>

typedef enum { OTHER, ROOT, WAYPOINT, TRACK, ROUTE, NAME, SEGMENT, POINT, TIME, HEIGHT } element;

static const struct {
    const char *name;
    element parent, kind;
} ELEMENTS[] = {
    {"trkpt", SEGMENT, POINT}, {"time", POINT, TIME},   {"ele", POINT, HEIGHT},
    {"rtept", ROUTE, POINT},   {"trkpt", TRACK, POINT}, {"trkseg", TRACK, SEGMENT},
    {"trk", ROOT, TRACK},      {"rte", ROOT, ROUTE},    {"wpt", ROOT, WAYPOINT},
    {"name", TRACK, NAME},     {"name", ROUTE, NAME},
};

enum { LONGEST_QUOTE = 60 };

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_xml *xml;
    element open[HM_XML_MAX_DEPTH], innermost;
    hm_bytes text, name;
    uint64_t waypoints, tracks_and_routes;
    bool needs_times, is_damaged;

    /* The curve being read: */
    hm_geometry geometry;
    uint64_t line;
    bool has_segments;
} gpx_parser;

static hm_text trimmed_content(const hm_bytes *bytes)
{
    return hm_without_blanks((hm_text){bytes->size > 0 ? bytes->data : "", bytes->size});
}

static element classify(element parent, const char *name)
{
    for (size_t i = 0; i < HM_COUNT_OF(ELEMENTS); i++)
        if (ELEMENTS[i].parent == parent && strcmp(ELEMENTS[i].name, name) == 0)
            return ELEMENTS[i].kind;
    return OTHER;
}

static void start_curve(gpx_parser *parser)
{
    hm_geometry_clear(&parser->geometry);
    parser->line = hm_xml_line(parser->xml);
}

static hm_status end_curve(gpx_parser *parser, hm_error *err)
{
    hm_curve attributes = {.weight = 1, .time = NAN, .id = trimmed_content(&parser->name)};
    HM_TRY(hm_geometry_end_curve(&parser->geometry, err));
    if (parser->geometry.count > 0)
        HM_TRY(hm_intake_units(parser->intake, HM_LONLAT, true, err));
    HM_TRY(hm_geometry_deliver(&parser->geometry, &attributes, parser->intake, parser->line, err));
    start_curve(parser);
    return HM_OK;
}

/* Gives HM_ERR_DATA and the cause, with no place. */
static hm_status read_degrees(const char **attributes, const char *name, double *value,
                              hm_error *err)
{
    while (*attributes && strcmp(*attributes, name) != 0)
        attributes += 2;
    if (!*attributes)
        return hm_fail(err, HM_ERR_DATA, "a point has no %s", name);
    hm_text text = hm_without_blanks(hm_text_of(attributes[1]));
    if (hm_number_scan(text.data, text.data + text.size, '.', value) != text.data + text.size)
        return hm_fail(err, HM_ERR_DATA, "%s is \"%.*s\", expected a number", name, LONGEST_QUOTE,
                       attributes[1]);
    return HM_OK;
}

static hm_status add_point(gpx_parser *parser, const char **attributes, element *kind,
                           hm_error *err)
{
    hm_point point;
    hm_error cause;
    if (read_degrees(attributes, "lat", &point.y, &cause) != HM_OK ||
        read_degrees(attributes, "lon", &point.x, &cause) != HM_OK) {
        *kind = OTHER;
        return hm_intake_bad(parser->intake, hm_xml_line(parser->xml), err, "%s", cause.message);
    }
    hm_status status = hm_geometry_add_vertex(&parser->geometry, point, &cause);
    if (status != HM_OK)
        return status == HM_ERR_MEMORY
                   ? hm_out_of_memory(err)
                   : hm_intake_fail(parser->intake, parser->line, err, "%s", cause.message);
    return hm_geometry_add_time(&parser->geometry, NAN, err);
}

static hm_status read_time(gpx_parser *parser, hm_error *err)
{
    hm_text text = trimmed_content(&parser->text);
    double time;
    if (text.size == 0)
        return HM_OK;
    if (hm_timestamp_parse(text, hm_intake_options(parser->intake)->date_order, &time) !=
        HM_TIMESTAMP_OK) {
        if (parser->needs_times)
            return hm_intake_bad(parser->intake, hm_xml_line(parser->xml), err,
                                 "the time is \"%.*s\", expected one such as 2024-01-31T12:00:00Z",
                                 (int)hm_min_size(text.size, LONGEST_QUOTE), text.data);
        hm_intake_note(parser->intake, false, "some times are not understood, and left out");
        return HM_OK;
    }
    parser->geometry.times[parser->geometry.vertex_count - 1] = time;
    return HM_OK;
}

static hm_status begin(gpx_parser *parser, element *kind, const char **attributes, hm_error *err)
{
    switch (*kind) {
    case TRACK:
    case ROUTE:
        parser->tracks_and_routes++;
        parser->name.size = 0;
        parser->has_segments = false;
        start_curve(parser);
        return HM_OK;
    case SEGMENT:
        parser->has_segments = true;
        if (parser->geometry.vertex_count > 0) /* points that stood directly in the track */
            return end_curve(parser, err);
        start_curve(parser);
        return HM_OK;
    case POINT:
        return add_point(parser, attributes, kind, err);
    case NAME:
    case TIME:
        parser->text.size = 0;
        return HM_OK;
    default:
        parser->waypoints += *kind == WAYPOINT;
        parser->geometry.has_z_or_m |= *kind == HEIGHT;
        return HM_OK;
    }
}

static hm_status on_open(void *context, const hm_xml_element *opened, hm_error *err)
{
    gpx_parser *parser = context;
    unsigned depth = opened->depth;
    const char **attributes = opened->attributes;
    element kind = depth == 0           ? ROOT
                   : opened->is_foreign ? OTHER
                                        : classify(parser->innermost, opened->name);
    HM_TRY(begin(parser, &kind, attributes, err));
    parser->open[depth] = parser->innermost = kind;
    return HM_OK;
}

static hm_status on_text(void *context, hm_text piece, hm_error *err)
{
    gpx_parser *parser = context;
    if (parser->innermost != NAME && parser->innermost != TIME)
        return HM_OK;
    if (parser->text.size + piece.size > HM_XML_MAX_TAG_BYTES)
        return hm_intake_fail(parser->intake, hm_xml_line(parser->xml), err,
                              "a name or time is longer than the limit of %d bytes",
                              HM_XML_MAX_TAG_BYTES);
    return hm_bytes_append(&parser->text, piece.data, piece.size, err);
}

static hm_status on_close(void *context, unsigned depth, hm_error *err)
{
    gpx_parser *parser = context;
    element kind = parser->open[depth];
    parser->innermost = depth > 0 ? parser->open[depth - 1] : OTHER;
    if (kind == TIME)
        return read_time(parser, err);
    if (kind == NAME) {
        parser->name.size = 0;
        return hm_bytes_append(&parser->name, parser->text.data, parser->text.size, err);
    }
    bool ends_curve =
        kind == SEGMENT || kind == ROUTE ||
        (kind == TRACK && (!parser->has_segments || parser->geometry.vertex_count > 0));
    return ends_curve ? end_curve(parser, err) : HM_OK;
}

/* The curve that was open is lost with the rest of its document. */
static void on_damage(void *context)
{
    gpx_parser *parser = context;
    parser->innermost = OTHER;
    parser->is_damaged = true;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    return hm_xml_feed(((gpx_parser *)base)->xml, (hm_text){bytes, size}, err);
}

static hm_status end(hm_parser *base, hm_error *err)
{
    gpx_parser *parser = (gpx_parser *)base;
    HM_TRY(hm_xml_end(parser->xml, err));
    const char *plural = parser->waypoints == 1 ? "" : "s";
    bool is_empty = parser->tracks_and_routes == 0 && !parser->is_damaged;
    if (is_empty && parser->waypoints == 0)
        hm_intake_note(parser->intake, true, "there are no tracks or routes");
    else if (is_empty)
        hm_intake_note(parser->intake, true,
                       "there are no tracks or routes, only %" PRIu64 " waypoint%s",
                       parser->waypoints, plural);
    else if (parser->waypoints > 0)
        hm_intake_note(parser->intake, false, "%" PRIu64 " waypoint%s left out", parser->waypoints,
                       plural);
    return HM_OK;
}

static void destroy(hm_parser *base)
{
    gpx_parser *parser = (gpx_parser *)base;
    hm_xml_destroy(parser->xml);
    hm_bytes_free(&parser->text);
    hm_bytes_free(&parser->name);
    hm_geometry_free(&parser->geometry);
    free(parser);
}

hm_status hm_gpx_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    *out = NULL;
    gpx_parser *parser = HM_NEW(gpx_parser, 1);
    hm_xml_handlers handlers = {parser,   "gpx",    "topografix.com/GPX/1/", on_open, on_text,
                                on_close, on_damage};
    if (!parser || hm_xml_create(&handlers, intake, &parser->xml, err) != HM_OK) {
        free(parser);
        return hm_out_of_memory(err);
    }
    parser->base = (hm_parser){.feed = feed, .end = end, .destroy = destroy};
    parser->intake = intake;
    const hm_reader_options *options = hm_intake_options(intake);
    parser->needs_times = options->max_gap > 0 || options->stop > 0 || options->max_speed > 0;
    hm_intake_set_format(intake, "GPX", "tracks and routes");
    *out = &parser->base;
    return HM_OK;
}
