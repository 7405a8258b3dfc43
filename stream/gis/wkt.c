#include "stream/gis/wkt.h"

#include "stream/gis/wkt_scanner.h"
#include "stream/text/ascii.h"
#include "stream/text/lines.h"

/* Text with no comma or bracket that may wait for the rest of its line. */
enum { LONGEST_TAIL = 1 << 20, COMMENT = '#' };

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_lines lines;
    hm_wkt_scanner scanner;
    hm_geometry geometry;
    hm_bytes tail;
    bool in_line, skipping; /* a comment, or the rest of a bad line */
    hm_declared declared;
} wkt_parser;

/* Whether a line that is no WKT is meant to be, as in "LINSTRING (0 0, 1 1)": one or two words and
 * a position, in a text whose next line is WKT or that has no other. */
static hm_verdict misspelt_matches(hm_text start)
{
    const char *at = start.data, *end = at + start.size;
    while (at < end && (hm_is_letter(*at) || *at == ' '))
        at++;
    const char *words_end = at;
    while (at < end && (*at == '(' || *at == ' '))
        at++;
    bool has_bracket = at > words_end;
    const char *x = at;
    while (at < end && (hm_is_digit(*at) || *at == '.' || *at == '-'))
        at++;
    if (end - at < 2)
        return at < end && *at != ' ' ? HM_VERDICT_NO : HM_VERDICT_NEEDS_MORE;
    if (words_end == start.data || at == x || *at != ' ' || !(hm_is_digit(at[1]) || at[1] == '-'))
        return HM_VERDICT_NO;
    bool has_close = false;
    for (; at < end && *at != '\n' && *at != '\r'; at++)
        has_close |= *at == ')';
    if (at < end && !has_close)
        return HM_VERDICT_NO;
    hm_text rest = hm_after_blanks(hm_text_between(at, end));
    if (rest.size > 0)
        return hm_wkt_scanner_matches(rest);
    return has_bracket ? HM_VERDICT_SO_FAR : HM_VERDICT_NEEDS_MORE;
}

hm_verdict hm_wkt_matches(hm_text start)
{
    size_t at = 0;
    for (bool in_comment = false; at < start.size; at++) {
        char c = start.data[at];
        if (c == '\n' || c == '\r' || c == COMMENT)
            in_comment = c == COMMENT;
        else if (!in_comment)
            break;
    }
    if (at == start.size)
        return HM_VERDICT_NEEDS_MORE;
    hm_text first = {start.data + at, start.size - at};
    hm_verdict match = hm_wkt_scanner_matches(first);
    return match == HM_VERDICT_NO ? misspelt_matches(first) : match;
}

static bool ends_token(char c)
{
    return c == ',' || c == '(' || c == ')';
}

static hm_status keep(wkt_parser *parser, hm_text text, hm_error *err)
{
    if (parser->tail.size + text.size > LONGEST_TAIL)
        return hm_fail(err, HM_ERR_DATA,
                       "the WKT has no comma or bracket within the limit of %d bytes",
                       LONGEST_TAIL);
    return hm_bytes_append(&parser->tail, text.data, text.size, err);
}

/* Scans up to the last comma or bracket, or the line's end, and keeps what is left. */
static hm_status scan(wkt_parser *parser, hm_text piece, bool ends_line, hm_error *err)
{
    size_t first = 0, last = piece.size;
    while (!ends_line && last > 0 && !ends_token(piece.data[last - 1]))
        last--;
    if (parser->tail.size > 0 && (ends_line || last > 0)) {
        while (first < last && !ends_token(piece.data[first++]))
            continue;
        HM_TRY(keep(parser, (hm_text){piece.data, first}, err));
        hm_text joined = {parser->tail.data, parser->tail.size};
        parser->tail.size = 0;
        HM_TRY(hm_wkt_scanner_feed(&parser->scanner, joined, err));
    }
    HM_TRY(hm_wkt_scanner_feed(&parser->scanner, (hm_text){piece.data + first, last - first}, err));
    if (ends_line)
        return hm_wkt_scanner_end(&parser->scanner, err);
    return keep(parser, (hm_text){piece.data + last, piece.size - last}, err);
}

static hm_status take_piece(void *context, hm_text piece, bool ends_line, hm_error *err)
{
    wkt_parser *parser = context;
    if (!parser->in_line) {
        hm_wkt_scanner_start(&parser->scanner, &parser->geometry);
        parser->tail.size = 0;
        parser->skipping = piece.size > 0 && piece.data[0] == COMMENT;
    }
    parser->in_line = !ends_line;
    if (parser->skipping)
        return HM_OK;
    uint64_t line = hm_lines_current(&parser->lines);
    hm_status status = scan(parser, piece, ends_line, err);
    if (status == HM_ERR_DATA) {
        hm_error cause = *err;
        parser->skipping = true;
        return hm_intake_bad(parser->intake, line, err, "%s", cause.message);
    }
    if (status != HM_OK || !ends_line || !parser->scanner.has_text)
        return status;
    HM_TRY(hm_geometry_declare(&parser->geometry, &parser->declared, HM_PLANAR, parser->intake,
                               line, err));
    hm_curve attributes = hm_plain_curve((hm_line){0});
    return hm_geometry_deliver(&parser->geometry, &attributes, parser->intake, line, err);
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    wkt_parser *parser = (wkt_parser *)base;
    return hm_lines_feed(&parser->lines, (hm_text){bytes, size}, take_piece, parser, err);
}

static hm_status end(hm_parser *base, hm_error *err)
{
    return take_piece(base, (hm_text){"", 0}, true, err);
}

static void destroy(hm_parser *base)
{
    wkt_parser *parser = (wkt_parser *)base;
    hm_geometry_free(&parser->geometry);
    hm_bytes_free(&parser->tail);
    free(parser);
}

hm_status hm_wkt_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    wkt_parser *parser = HM_NEW(wkt_parser, 1);
    *out = (hm_parser *)parser;
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){.feed = feed, .end = end, .destroy = destroy};
    parser->intake = intake;
    hm_intake_set_format(intake, "WKT", "a geometry a line");
    return HM_OK;
}
