/* What the parsers of track files share: whole lines in, and the curve that is being built. */
#ifndef HM_TRACKFILE_LINE_PARSER_H
#define HM_TRACKFILE_LINE_PARSER_H

#include "stream/gis/geometry.h"
#include "stream/text/lines.h"
#include "stream/trackfile/fields.h"
#include "stream/trackfile/parsers.h"

enum { HM_MAX_TRACK_LINE_MIB = 16 };

typedef struct hm_line_parser hm_line_parser;

typedef struct {
    const char *name, *layout;
    size_t size; /* of the format's own state, which starts with an hm_line_parser, and as zeros */
    hm_units units;
    hm_status (*take)(hm_line_parser *parser, hm_fields fields, hm_error *err); /* not blank */
    hm_status (*end)(hm_line_parser *parser, hm_error *err);
} hm_line_format;

struct hm_line_parser {
    hm_parser base;
    hm_intake *intake;
    const hm_line_format *format;
    hm_lines lines;
    hm_bytes partial;
    hm_bytes scratch; /* the format's own */
    uint64_t line;    /* the current one */

    hm_geometry geometry;
    uint64_t first_line; /* of the curve */
};

hm_status hm_line_parser_create(hm_intake *intake, const hm_line_format *format, hm_parser **out,
                                hm_error *err);

/* Adds a vertex to the curve. `time` may be NaN. */
hm_status hm_line_parser_add(hm_line_parser *parser, hm_point point, double time, hm_error *err);

/* Delivers the curve, if it has vertices, and starts another. */
hm_status hm_line_parser_deliver(hm_line_parser *parser, hm_text id, hm_error *err);

/* A bad record: the next of `fields` is not `expected`. */
hm_status hm_line_parser_expected(hm_line_parser *parser, hm_fields fields, const char *expected,
                                  hm_error *err);

/* Seconds since 1970. False if there is no such time. */
bool hm_time_of_parts(unsigned year, unsigned month, unsigned day, unsigned hour, unsigned minute,
                      double *seconds);

#endif
