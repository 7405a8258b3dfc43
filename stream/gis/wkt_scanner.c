#include "stream/gis/wkt_scanner.h"

#include "stream/text/ascii.h"
#include "stream/text/number.h"

/* In the order of hm_wkt_type, and then the ring that JTS and Shapely write, which is a line. */
static const char TYPES[] = "point linestring polygon multipoint multilinestring multipolygon "
                            "geometrycollection linearring";
static const char OTHER_TYPES[] = "circularstring compoundcurve curvepolygon multicurve "
                                  "multisurface polyhedralsurface triangle tin";
enum { LONGEST_QUOTE = 20, MOST_DIMENSIONS = 4, LONGEST_SRID = 9 };

typedef struct {
    const char *at, *end;
} cursor;

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static const char *after_spaces(const char *at, const char *end)
{
    while (at < end && is_space(*at))
        at++;
    return at;
}

static bool take_char(cursor *text, char wanted)
{
    bool found = text->at < text->end && *text->at == wanted;
    text->at += found;
    return found;
}

static hm_text take_word(cursor *text)
{
    const char *start = text->at;
    while (text->at < text->end && hm_is_letter(*text->at))
        text->at++;
    return hm_text_between(start, text->at);
}

static hm_status expected(const char *what, cursor text, hm_error *err)
{
    if (text.at == text.end)
        return hm_fail(err, HM_ERR_DATA, "the WKT ends where it needs %s", what);
    /* One token, so that the message is the same however the text was cut. */
    size_t size = 1;
    while (text.at + size < text.end && !strchr(" \t,()", text.at[size - 1]) &&
           !strchr(" \t,()", text.at[size]) &&
           (size < LONGEST_QUOTE || (text.at[size] & 0xc0) == 0x80))
        size++;
    return hm_fail(err, HM_ERR_DATA, "the WKT has \"%.*s\", expected %s", (int)size, text.at, what);
}

/* The numbers in a position that Z, M or ZM stands for; 0 for any other word. */
static unsigned dimensions_of(hm_text tag)
{
    int rank = hm_text_rank(tag, "z m zm");
    return rank == 0 ? 0 : rank < 3 ? 3 : 4;
}

/* The rank of a type's name among `names`. EWKT joins the tag to the name, as in LINESTRINGM. */
static int rank_of(hm_text word, const char *names, unsigned *dimensions)
{
    for (size_t tag = 0; tag <= 2 && tag < word.size; tag++) {
        hm_text name = {word.data, word.size - tag};
        int rank = hm_text_rank(name, names);
        *dimensions = tag ? dimensions_of((hm_text){name.data + name.size, tag}) : 0;
        if (rank > 0 && (tag == 0 || *dimensions > 0))
            return rank;
    }
    return 0;
}

/* Reads "=4326;". PostGIS once wrote -1 for no system. */
static hm_status read_srid(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    if (!take_char(text, '='))
        return expected("\"=\" after SRID", *text, err);
    bool negative = take_char(text, '-');
    unsigned code = 0, digits = 0;
    for (; text->at < text->end && hm_is_digit(*text->at) && digits < LONGEST_SRID; digits++)
        code = 10 * code + hm_digit_value(*text->at++);
    if (digits == 0 || !take_char(text, ';'))
        return expected("a number and \";\" after SRID=", *text, err);
    scanner->geometry->srid = negative ? 0 : code;
    return HM_OK;
}

static hm_status read_type(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    cursor start = *text;
    hm_text word = take_word(text);
    int rank = rank_of(word, TYPES, &scanner->dimensions);
    if (rank > 0) {
        scanner->next = rank - 1 > HM_WKT_COLLECTION ? HM_WKT_LINE : (hm_wkt_type)(rank - 1);
        scanner->state = HM_WKT_EXPECT_BODY;
        return HM_OK;
    }
    if (scanner->depth == 0 && hm_text_is_like(word, "srid"))
        return read_srid(scanner, text, err);
    if (rank_of(word, OTHER_TYPES, &scanner->dimensions) > 0)
        return hm_fail(err, HM_ERR_DATA,
                       "%.*s is not read; ogr2ogr -nlt CONVERT_TO_LINEAR turns arcs into lines",
                       (int)word.size, word.data);
    return expected("a geometry such as LINESTRING (0 0, 1 1)", start, err);
}

static void end_member(hm_wkt_scanner *scanner)
{
    scanner->state = scanner->depth > 0 ? HM_WKT_EXPECT_SEPARATOR : HM_WKT_EXPECT_NOTHING;
}

/* Sets what is expected after an opening bracket or a comma. */
static void start_member(hm_wkt_scanner *scanner)
{
    hm_wkt_type type = scanner->open[scanner->depth - 1];
    scanner->next = type == HM_WKT_MULTIPOINT     ? HM_WKT_POINT
                    : type == HM_WKT_MULTIPOLYGON ? HM_WKT_POLYGON
                                                  : HM_WKT_LINE;
    scanner->state = type <= HM_WKT_LINE         ? HM_WKT_EXPECT_POSITION
                     : type == HM_WKT_COLLECTION ? HM_WKT_EXPECT_TYPE
                                                 : HM_WKT_EXPECT_BODY;
}

/* Reads what follows x and y in a position. */
static hm_status read_other_axes(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    unsigned count = 2;
    for (; count < MOST_DIMENSIONS && text->at < text->end && is_space(*text->at); count++) {
        cursor next = {after_spaces(text->at, text->end), text->end};
        double ignored;
        const char *stop = hm_number_scan(next.at, next.end, '.', &ignored);
        if (!stop && !hm_text_is_like(take_word(&next), "nan")) /* a measure that is not known */
            break;
        text->at = stop ? stop : next.at;
    }
    if (scanner->dimensions != 0 && scanner->dimensions != count)
        return hm_fail(err, HM_ERR_DATA, "a WKT position has %u numbers, expected %u", count,
                       scanner->dimensions);
    /* This is far more likely a segment that lacks its comma than one vertex with Z and M. */
    if (scanner->dimensions == 0 && count == MOST_DIMENSIONS &&
        scanner->open[scanner->depth - 1] == HM_WKT_LINE &&
        take_char(&(cursor){after_spaces(text->at, text->end), text->end}, ')'))
        return hm_fail(err, HM_ERR_DATA, "a WKT line has four numbers and no comma");
    scanner->dimensions = count;
    scanner->geometry->has_z_or_m |= count > 2;
    return HM_OK;
}

static inline hm_status read_position(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    const char *end = text->end;
    hm_point point;
    const char *stop = hm_number_scan(text->at, end, '.', &point.x);
    if (!stop)
        return expected("a finite number", *text, err);
    text->at = after_spaces(stop, end);
    if (text->at == stop || !(stop = hm_number_scan(text->at, end, '.', &point.y)))
        return expected("a space and a finite number", *text, err);
    text->at = stop;
    if (scanner->dimensions != 2 || stop == end || *stop != ',')
        HM_TRY(read_other_axes(scanner, text, err));
    return hm_geometry_add_vertex(scanner->geometry, point, err);
}

/* The hot loop: the positions of a line, as far as commas join them. */
static hm_status read_positions(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    bool is_line = scanner->open[scanner->depth - 1] == HM_WKT_LINE;
    do {
        HM_TRY(read_position(scanner, text, err));
        if (!is_line || !take_char(text, ',')) {
            end_member(scanner);
            break;
        }
        text->at = after_spaces(text->at, text->end);
    } while (text->at < text->end);
    return HM_OK;
}

static hm_status open_bracket(hm_wkt_scanner *scanner, hm_error *err)
{
    if (scanner->depth == HM_WKT_MAX_DEPTH)
        return hm_fail(err, HM_ERR_DATA, "the WKT nests deeper than the limit of %d",
                       HM_WKT_MAX_DEPTH);
    scanner->geometry->has_points |= scanner->next == HM_WKT_POINT;
    scanner->geometry->has_rings |= scanner->next == HM_WKT_POLYGON;
    scanner->open[scanner->depth++] = scanner->next;
    start_member(scanner);
    return HM_OK;
}

static hm_status read_body(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    if (take_char(text, '('))
        return open_bracket(scanner, err);
    cursor start = *text;
    hm_text word = take_word(text);
    if (hm_text_is_like(word, "empty")) {
        end_member(scanner);
        return HM_OK;
    }
    if (scanner->dimensions == 0 && (scanner->dimensions = dimensions_of(word)) > 0)
        return HM_OK;
    if (word.size > 0 || scanner->depth == 0 ||
        scanner->open[scanner->depth - 1] != HM_WKT_MULTIPOINT)
        return expected("\"(\" or EMPTY", start, err);
    /* The points of a MULTIPOINT need no brackets of their own. */
    scanner->geometry->has_points = true;
    HM_TRY(read_positions(scanner, text, err));
    return hm_geometry_end_curve(scanner->geometry, err);
}

static hm_status read_separator(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    bool is_point = scanner->open[scanner->depth - 1] == HM_WKT_POINT;
    if (!is_point && take_char(text, ',')) {
        start_member(scanner);
        return HM_OK;
    }
    if (!take_char(text, ')'))
        return expected(is_point ? "\")\"" : "\",\" or \")\"", *text, err);
    scanner->depth--;
    end_member(scanner);
    return hm_geometry_end_curve(scanner->geometry, err);
}

static hm_status read_next(hm_wkt_scanner *scanner, cursor *text, hm_error *err)
{
    switch (scanner->state) {
    case HM_WKT_EXPECT_TYPE:
        return read_type(scanner, text, err);
    case HM_WKT_EXPECT_BODY:
        return read_body(scanner, text, err);
    case HM_WKT_EXPECT_POSITION:
        return read_positions(scanner, text, err);
    case HM_WKT_EXPECT_SEPARATOR:
        return read_separator(scanner, text, err);
    default:
        return take_char(text, ';') ? HM_OK : expected("nothing after the geometry", *text, err);
    }
}

void hm_wkt_scanner_start(hm_wkt_scanner *scanner, hm_geometry *geometry)
{
    hm_geometry_clear(geometry);
    scanner->geometry = geometry;
    scanner->state = HM_WKT_EXPECT_TYPE;
    scanner->depth = scanner->dimensions = 0;
    scanner->has_text = false;
}

hm_status hm_wkt_scanner_feed(hm_wkt_scanner *scanner, hm_text piece, hm_error *err)
{
    if (piece.size == 0)
        return HM_OK;
    cursor text = {piece.data, piece.data + piece.size};
    while ((text.at = after_spaces(text.at, text.end)) < text.end) {
        scanner->has_text = true;
        HM_TRY(read_next(scanner, &text, err));
    }
    return HM_OK;
}

hm_status hm_wkt_scanner_end(const hm_wkt_scanner *scanner, hm_error *err)
{
    if (scanner->has_text && scanner->state != HM_WKT_EXPECT_NOTHING)
        return hm_fail(err, HM_ERR_DATA, "the WKT is cut short: %s",
                       scanner->depth > 0 ? "a bracket is not closed" : "it has no coordinates");
    return HM_OK;
}

hm_status hm_wkt_read(hm_text text, hm_geometry *geometry, hm_error *err)
{
    hm_wkt_scanner scanner;
    hm_wkt_scanner_start(&scanner, geometry);
    HM_TRY(hm_wkt_scanner_feed(&scanner, text, err));
    return hm_wkt_scanner_end(&scanner, err);
}

hm_verdict hm_wkt_scanner_matches(hm_text start)
{
    if (start.size == 0)
        return HM_VERDICT_NEEDS_MORE;
    const char *end = start.data + start.size;
    cursor text = {after_spaces(start.data, end), end};
    hm_text word = take_word(&text);
    if (text.at == end)
        return HM_VERDICT_NEEDS_MORE;
    if (hm_text_is_like(word, "srid"))
        return *text.at == '=' ? HM_VERDICT_YES : HM_VERDICT_NO;
    unsigned dimensions;
    if (!rank_of(word, TYPES, &dimensions) && !rank_of(word, OTHER_TYPES, &dimensions))
        return HM_VERDICT_NO;
    /* A type's name alone may head a table's column. */
    do {
        text.at = after_spaces(text.at, end);
        word = take_word(&text);
    } while (dimensions_of(word) > 0);
    if (hm_text_is_like(word, "empty"))
        return text.at == end ? HM_VERDICT_SO_FAR : HM_VERDICT_YES;
    if (word.size == 0 && take_char(&text, '('))
        return HM_VERDICT_YES;
    return text.at == end ? HM_VERDICT_NEEDS_MORE : HM_VERDICT_NO;
}

bool hm_wkt_begins(hm_text start)
{
    return hm_verdict_at_end(hm_wkt_scanner_matches(start)) == HM_VERDICT_YES;
}
