/* Tells GeoJSON from other JSON by the members of its first object, without allocating. */
#include "stream/gis/geojson/parser.h"

#include "stream/gis/json_geometry.h"
#include "stream/text/ascii.h"

enum { LONGEST_LOOK = 32 << 10 };

typedef struct {
    const char *at, *end;
} cursor;

typedef struct {
    bool geometry_type, coordinates;
    bool usual_member; /* that other JSON may have too */
} evidence;

/* The next character of substance, or 0 at the end. */
static char peek(cursor *text)
{
    while (text->at < text->end && (unsigned char)*text->at <= ' ')
        text->at++;
    return (char)(text->at < text->end ? *text->at : 0);
}

/* The content of the string that starts here; empty if it is cut off. */
static hm_text take_string(cursor *text)
{
    const char *start = ++text->at;
    while (text->at < text->end && *text->at != '"')
        text->at += *text->at == '\\' && text->at + 1 < text->end ? 2 : 1;
    return text->at < text->end ? hm_text_between(start, text->at++) : (hm_text){"", 0};
}

/* Stops at the comma or brace that ends a member. */
static void skip_value(cursor *text)
{
    size_t depth = 0;
    for (char c; (c = peek(text)) != 0;) {
        if (depth == 0 && (c == ',' || c == '}' || c == ']'))
            return;
        depth += c == '{' || c == '[';
        depth -= c == '}' || c == ']';
        if (c == '"')
            take_string(text);
        else
            text->at++;
    }
}

/* A comment or a Markdown fence is no JSON, but the parser says so better than a table's would. */
static void skip_comments(cursor *text)
{
    for (char c; (c = peek(text)) == '/' || c == '#' || c == '`';)
        while (text->at < text->end && *text->at != '\n' && *text->at != '\r')
            text->at++;
}

/* Whether the member whose value starts at `value` proves that this is GeoJSON. */
static bool proves_geojson(hm_text key, cursor value, evidence *seen)
{
    char first = peek(&value);
    if (first == '"' && hm_text_is_like(key, "type")) {
        hm_text type = take_string(&value);
        if (hm_text_rank(type, "Feature FeatureCollection Topology") > 0)
            return true;
        seen->geometry_type = hm_is_geometry_type(type);
    }
    if (first == '[' && hm_text_is_like(key, "coordinates"))
        seen->coordinates = true;
    seen->usual_member |= hm_text_rank(key, "coordinates properties crs hausmeans") > 0;
    return (first == '[' && hm_text_rank(key, "features geometries") > 0) ||
           (first == '{' && hm_text_is_like(key, "geometry")) ||
           (seen->geometry_type && seen->coordinates);
}

hm_verdict hm_geojson_matches(hm_text start)
{
    if (start.size == 0)
        return HM_VERDICT_NEEDS_MORE;
    cursor text = {start.data, start.data + hm_min_size(start.size, LONGEST_LOOK)};
    evidence seen = {0};
    skip_comments(&text);
    if (peek(&text) == '[')
        text.at++;
    for (char before = '{'; peek(&text) == before; before = ',') {
        text.at++;
        if (peek(&text) != '"')
            break;
        hm_text key = take_string(&text);
        if (peek(&text) != ':')
            break;
        text.at++;
        if (proves_geojson(key, text, &seen))
            return HM_VERDICT_YES;
        skip_value(&text);
    }
    if (text.at < text.end)
        return HM_VERDICT_NO;
    if (start.size < LONGEST_LOOK)
        return HM_VERDICT_NEEDS_MORE;
    return seen.usual_member ? HM_VERDICT_YES : HM_VERDICT_NO;
}
