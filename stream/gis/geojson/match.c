/* Tells GeoJSON from other JSON by the members of its first object, without allocating. */
#include "stream/gis/geojson/parser.h"

#include "stream/gis/geojson/moving.h"
#include "stream/text/ascii.h"

typedef struct {
    const char *at, *end;
} cursor;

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

bool hm_geojson_is_proved(hm_geojson_evidence *seen, const hm_json_event *member)
{
    hm_text key = member->key;
    if (member->kind == HM_JSON_STRING && hm_text_is_like(key, "type")) {
        if (hm_text_rank(member->text, "Feature FeatureCollection Topology") > 0)
            return true;
        seen->geometry_type = hm_is_geometry_type(member->text);
    }
    bool is_array = member->kind == HM_JSON_ARRAY;
    seen->coordinates |= is_array && hm_text_is_like(key, "coordinates");
    seen->usual_member |= hm_text_rank(key, "coordinates properties crs hausmeans") > 0;
    return (is_array && hm_text_rank(key, "features geometries") > 0) ||
           (member->kind == HM_JSON_OBJECT && hm_text_rank(key, "geometry " HM_MOVING_KEY) > 0) ||
           (seen->geometry_type && seen->coordinates);
}

/* The member whose value starts here. Scalars other than strings count as null. */
static hm_json_event member_at(hm_text key, cursor value)
{
    char first = peek(&value);
    if (first == '"')
        return (hm_json_event){.kind = HM_JSON_STRING, .key = key, .text = take_string(&value)};
    hm_json_kind kind = first == '{' ? HM_JSON_OBJECT : first == '[' ? HM_JSON_ARRAY : HM_JSON_NULL;
    return (hm_json_event){.kind = kind, .key = key};
}

hm_verdict hm_geojson_matches(hm_text start)
{
    if (start.size == 0)
        return HM_VERDICT_NEEDS_MORE;
    cursor text = {start.data, start.data + hm_min_size(start.size, HM_GEOJSON_LOOK)};
    hm_geojson_evidence seen = {0};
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
        hm_json_event member = member_at(key, text);
        if (hm_geojson_is_proved(&seen, &member))
            return HM_VERDICT_YES;
        skip_value(&text);
    }
    return text.at < text.end ? HM_VERDICT_NO : HM_VERDICT_NEEDS_MORE;
}
