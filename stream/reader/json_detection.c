#include "stream/reader/json_detection.h"

#include "stream/gis/geojson/parser.h"
#include "stream/table/parsers.h"
#include "stream/text/ascii.h"
#include "stream/tracks/spool.h"

enum {
    MOST_GREETING_LINES = 8,
    LONGEST_WAIT = 64 << 20, /* for a member that shows a first object to be GeoJSON */
    MEMORY_BYTES = 2 << 20,
    PIECE_BYTES = 64 << 10
};

/* A stage that holds a long first object until its members, which may come in any order, decide. */
typedef struct {
    hm_filter filter;
    hm_json *json;
    hm_spool held;
    hm_geojson_evidence seen;
    unsigned member_depth; /* 0: the object has not opened */
    bool is_geojson;
} long_object;

/* Stops the parse, as a fault in the text would, once it has decided. */
static hm_status look_at(void *context, const hm_json_event *event, hm_error *err)
{
    long_object *self = context;
    if (self->member_depth == 0) {
        self->member_depth = event->kind == HM_JSON_OBJECT ? event->depth + 1 : 0;
        return HM_OK;
    }
    if (event->depth == self->member_depth)
        self->is_geojson = hm_geojson_is_proved(&self->seen, event);
    bool is_decided = self->is_geojson || event->depth < self->member_depth;
    return is_decided ? hm_fail(err, HM_ERR_DATA, "decided") : HM_OK;
}

static hm_status release(long_object *self, hm_error *err)
{
    HM_TRY((self->is_geojson ? hm_geojson_parser_create : hm_json_points_parser_create)(
        self->filter.intake, &self->filter.next, err));
    hm_spool_cursor cursor = hm_spool_whole(&self->held);
    hm_status status = HM_OK;
    while (status == HM_OK && cursor.offset < cursor.end) {
        size_t size = hm_min_size((size_t)(cursor.end - cursor.offset), PIECE_BYTES);
        const char *bytes;
        status = hm_spool_read(&cursor, size, &bytes, err);
        if (status == HM_OK)
            status = self->filter.next->feed(self->filter.next, bytes, size, err);
    }
    hm_spool_cursor_free(&cursor);
    hm_spool_free(&self->held);
    return status;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    long_object *self = (long_object *)base;
    while (!self->filter.next && size > 0) {
        size_t room = LONGEST_WAIT - (size_t)hm_spool_size(&self->held);
        hm_text piece = {bytes, hm_min_size(hm_min_size(size, PIECE_BYTES), room)};
        bytes += piece.size;
        size -= piece.size;
        HM_TRY(hm_spool_write(&self->held, piece.data, piece.size, err));
        hm_status status = hm_json_feed(self->json, piece, err);
        if (status == HM_ERR_MEMORY)
            return status;
        if (status == HM_OK && piece.size < room)
            continue;
        if (status == HM_OK || hm_json_is_malformed(self->json))
            self->is_geojson = self->seen.usual_member;
        HM_TRY(release(self, err));
    }
    return size > 0 ? self->filter.next->feed(self->filter.next, bytes, size, err) : HM_OK;
}

static hm_status end(hm_parser *base, hm_error *err)
{
    long_object *self = (long_object *)base;
    if (!self->filter.next) {
        self->is_geojson = self->seen.usual_member;
        HM_TRY(release(self, err));
    }
    return self->filter.next->end(self->filter.next, err);
}

static void destroy(hm_parser *base)
{
    long_object *self = (long_object *)base;
    hm_parser_destroy(self->filter.next);
    hm_json_destroy(self->json);
    hm_spool_free(&self->held);
    free(self);
}

static hm_status create_long_object_stage(hm_intake *intake, hm_parser **out, hm_error *err)
{
    long_object *self = HM_NEW(long_object, 1);
    *out = (hm_parser *)self;
    if (!self)
        return hm_out_of_memory(err);
    self->filter = (hm_filter){{feed, hm_filter_idle, end, destroy}, intake, NULL};
    self->held.memory = MEMORY_BYTES;
    return hm_json_create(look_at, self, &self->json, err);
}

/* A bracket alone is not enough: a table's title may start with one. */
static hm_verdict json_matches(hm_text start)
{
    start = hm_after_blanks(start);
    if (start.size > 0 && *start.data == '[')
        start = hm_after_blanks((hm_text){start.data + 1, start.size - 1});
    if (start.size == 0)
        return HM_VERDICT_NEEDS_MORE;
    if (*start.data == '[' || *start.data == ']')
        return HM_VERDICT_YES;
    if (*start.data != '{')
        return HM_VERDICT_NO;
    start = hm_after_blanks((hm_text){start.data + 1, start.size - 1});
    if (start.size == 0)
        return HM_VERDICT_NEEDS_MORE;
    return hm_is_digit(*start.data) || hm_is_letter(*start.data) ? HM_VERDICT_NO : HM_VERDICT_YES;
}

/* Takes a line off `rest`, without its blanks. Its data is NULL until its end has come. */
static hm_text take_line(hm_text *rest)
{
    *rest = hm_after_blanks(*rest);
    for (size_t i = 0; i < rest->size; i++)
        if (rest->data[i] == '\n' || rest->data[i] == '\r') {
            hm_text line = {rest->data, i};
            *rest = (hm_text){rest->data + i, rest->size - i};
            return hm_without_blanks(line);
        }
    return (hm_text){0};
}

typedef enum { OTHER_LINE, HEADER_LINE, ROW_LINE } line_kind;

/* What a line would be in a table. */
static line_kind kind_of(hm_text line)
{
    size_t digits = 0, separators = 0;
    for (size_t i = 0; i < line.size; i++) {
        if (strchr("{}[]", line.data[i]))
            return OTHER_LINE;
        digits += hm_is_digit(line.data[i]);
        separators += strchr(",;\t|", line.data[i]) != NULL;
    }
    bool is_numbers = (hm_is_digit(*line.data) || *line.data == '-') && digits * 2 > line.size;
    if (digits >= 2 && (separators >= 2 || is_numbers))
        return ROW_LINE;
    return separators > 0 ? HEADER_LINE : OTHER_LINE;
}

/* It stops at a row, as a live table must not wait for a line after its first. Below a header, one
 * line of JSON may be the table's own damage, so it takes two. */
hm_verdict hm_json_follows_greeting(hm_text start, hm_text *json)
{
    bool needs_another = false;
    for (int i = 0; i < MOST_GREETING_LINES; i++) {
        *json = hm_after_blanks(start);
        hm_text line = take_line(&start), seen = line.data ? line : *json;
        bool is_json = i > 0 && seen.size > 0 && *seen.data == '{' &&
                       (seen.size == 1 || seen.data[seen.size - 1] == '}');
        if (!line.data)
            return is_json && !needs_another ? HM_VERDICT_SO_FAR : HM_VERDICT_NEEDS_MORE;
        if (is_json && !needs_another)
            return HM_VERDICT_YES;
        line_kind kind = kind_of(line);
        if (kind == ROW_LINE || (i > 0 && !is_json && memchr(line.data, '{', line.size)))
            break;
        needs_another = !is_json && (needs_another || kind == HEADER_LINE);
    }
    return HM_VERDICT_NO;
}

/* Whether a table follows a greeting in JSON: a line with one object, too bare for a position. */
static hm_verdict table_follows_greeting(hm_text start)
{
    size_t digits = 0;
    start = hm_after_blanks(start);
    for (size_t i = 0; i < start.size && start.data[i] != '\n' && start.data[i] != '\r'; i++)
        if ((digits += hm_is_digit(start.data[i])) > 1 || (*start.data != '{'))
            return HM_VERDICT_NO;
    hm_text first = take_line(&start);
    if (!first.data)
        return HM_VERDICT_NEEDS_MORE;
    if (first.data[first.size - 1] != '}' ||
        hm_text_starts_like(hm_after_blanks(start), hm_text_of("{")))
        return HM_VERDICT_NO;
    hm_text second = take_line(&start);
    return !second.data                    ? HM_VERDICT_NEEDS_MORE
           : kind_of(second) != OTHER_LINE ? HM_VERDICT_YES
                                           : HM_VERDICT_NO;
}

static hm_status choose_at(const hm_prefix *prefix, hm_text start, bool follows_greeting,
                           hm_choice *choice, hm_verdict *match, hm_error *err)
{
    hm_verdict is_geojson = hm_geojson_matches(start);
    if (is_geojson == HM_VERDICT_YES)
        return hm_geojson_parser_create(prefix->intake, &choice->next, err);
    bool is_long = start.size >= HM_GEOJSON_LOOK;
    if (is_geojson == HM_VERDICT_NEEDS_MORE && !is_long && !prefix->is_final) {
        *match = HM_VERDICT_NEEDS_MORE;
        return HM_OK;
    }
    *match = follows_greeting ? HM_VERDICT_YES : hm_prefix_verdict(prefix, json_matches(start));
    if (*match != HM_VERDICT_YES)
        return HM_OK;
    if (is_geojson == HM_VERDICT_NEEDS_MORE && is_long && !follows_greeting)
        return create_long_object_stage(prefix->intake, &choice->next, err);
    return hm_json_points_parser_create(prefix->intake, &choice->next, err);
}

hm_status hm_choose_json(const hm_prefix *prefix, hm_text start, hm_choice *choice,
                         bool *needs_more, hm_error *err)
{
    bool skips_bad = hm_intake_options(prefix->intake)->skip_bad;
    hm_verdict is_table =
        skips_bad ? hm_prefix_verdict(prefix, table_follows_greeting(start)) : HM_VERDICT_NO;
    *needs_more = is_table == HM_VERDICT_NEEDS_MORE;
    if (is_table != HM_VERDICT_NO)
        return HM_OK;
    hm_verdict match = HM_VERDICT_YES;
    hm_text json;
    HM_TRY(choose_at(prefix, start, false, choice, &match, err));
    if (match == HM_VERDICT_NO && skips_bad) {
        match = hm_prefix_verdict(prefix, hm_json_follows_greeting(start, &json));
        if (match == HM_VERDICT_YES)
            HM_TRY(choose_at(prefix, json, true, choice, &match, err));
    }
    *needs_more = match == HM_VERDICT_NEEDS_MORE;
    return HM_OK;
}
