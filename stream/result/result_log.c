#include "stream/result/result_log.h"

#include "stream/reader/decompress.h"
#include "stream/reader/state.h"
#include "stream/reader/transcode.h"
#include "stream/text/ascii.h"
#include "stream/text/json.h"
#include "stream/text/number.h"

enum { MOST_UNPACKED_BYTES = 1 << 28 };

/* The last stage of unpacking. */
typedef struct {
    hm_parser base;
    const char *name;
    hm_bytes *text;
} collector;

static hm_status collect(hm_parser *parser, const char *bytes, size_t size, hm_error *err)
{
    collector *self = (collector *)parser;
    if (size > MOST_UNPACKED_BYTES - self->text->size)
        return hm_fail(err, HM_ERR_DATA, "%s is too large for a file of centres", self->name);
    return hm_bytes_append(self->text, bytes, size, err);
}

static hm_status end_collecting(hm_parser *parser, hm_error *err)
{
    (void)parser, (void)err;
    return HM_OK;
}

static void keep_collector(hm_parser *parser)
{
    (void)parser;
}

static bool starts_with(hm_text text, const char *mark)
{
    return text.size >= strlen(mark) && memcmp(text.data, mark, strlen(mark)) == 0;
}

/* Leaves `*stage` NULL for bytes that are plain text already, or a binary stream. */
static hm_status choose_stage(hm_text file, hm_intake *intake, hm_parser *next, hm_parser **stage,
                              hm_error *err)
{
    if (starts_with(file, "\x1f\x8b"))
        return hm_gzip_stage_create(intake, next, stage, err);
    if (starts_with(file, "\xfe\xff") ||
        (starts_with(file, "\xff\xfe") && file.size > 2 && file.data[2]))
        return hm_transcode_stage_create(intake, "UTF-16", next, stage, err);
    hm_verdict is_binary = HM_VERDICT_YES;
    if (starts_with(file, "\x28\xb5\x2f\xfd"))
        HM_TRY(hm_zstd_holds_binary(file, &is_binary, err));
    return is_binary == HM_VERDICT_YES ? HM_OK : hm_zstd_stage_create(intake, next, stage, err);
}

static hm_status ignore_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)context, (void)curves, (void)err;
    return HM_OK;
}

/* Runs one of the reader's own stages, with a reader that serves only to word its messages. */
static hm_status unpack(const char *name, hm_text file, hm_bytes *text, hm_error *err)
{
    hm_reader *reader;
    HM_TRY(hm_reader_create(NULL, &(hm_sink){.curves = ignore_curves}, &reader, err));
    collector last = {
        {.feed = collect, .end = end_collecting, .destroy = keep_collector}, name, text};
    hm_parser *stage = NULL;
    hm_status status = hm_reader_begin(reader, name, err);
    if (status == HM_OK)
        status = choose_stage(file, &reader->intake, &last.base, &stage, err);
    if (status == HM_OK && stage)
        status = stage->feed(stage, file.data, file.size, err);
    if (status == HM_OK && stage)
        status = stage->end(stage, err);
    hm_parser_destroy(stage);
    hm_reader_destroy(reader);
    return status;
}

/* Inside a string these quotes would be escaped. */
static bool starts_collection(hm_text rest)
{
    return starts_with(rest, "{\"type\": \"FeatureCollection\"");
}

/* The last whole object in a sequence of JSON objects. A run that was killed may have left half a
 * result before the next, so the start of one always begins afresh. */
static hm_text last_object(hm_text text)
{
    hm_text last = {text.data, 0};
    const char *start = text.data, *end = text.data + text.size;
    size_t depth = 0;
    bool in_string = false;
    for (const char *at = text.data; at < end; at++) {
        if (*at == '{' && starts_collection(hm_text_between(at, end))) {
            start = at;
            depth = 1;
            in_string = false;
        } else if (in_string) {
            in_string = *at != '"';
            at += *at == '\\' && at + 1 < end;
        } else if (*at == '{') {
            start = depth++ == 0 ? at : start;
        } else if (*at == '}' && depth > 0 && --depth == 0) {
            last = hm_text_between(start, at + 1);
        } else {
            in_string = *at == '"';
        }
    }
    return last;
}

typedef struct {
    hm_last_result *found;
    bool in_figures;
} scan;

static hm_status take_event(void *context, const hm_json_event *event, hm_error *err)
{
    (void)err;
    scan *state = context;
    hm_last_result *found = state->found;
    if (event->depth == 1)
        state->in_figures = hm_text_is_like(event->key, "hausmeans");
    if (event->depth != 2 || !state->in_figures)
        return HM_OK;
    found->is_result |= hm_text_is_like(event->key, "cost");
    if (hm_text_is_like(event->key, "directed"))
        found->directed = hm_text_is_like(event->text, "true");
    double *number = hm_text_is_like(event->key, "trim")               ? &found->trim
                     : hm_text_is_like(event->key, "outlier_distance") ? &found->outlier_distance
                                                                       : NULL;
    if (number && event->kind == HM_JSON_NUMBER)
        hm_number_scan(event->text.data, event->text.data + event->text.size, '.', number);
    return HM_OK;
}

/* Malformed text is left for the reader, whose message gives the place. */
static hm_status read_figures(hm_text object, hm_last_result *found, hm_error *err)
{
    hm_json *json;
    scan state = {found, false};
    HM_TRY(hm_json_create(take_event, &state, &json, err));
    hm_error cause;
    hm_status status = hm_json_feed(json, object, &cause);
    hm_json_destroy(json);
    return status == HM_ERR_MEMORY ? hm_out_of_memory(err) : HM_OK;
}

hm_status hm_find_last_result(const char *name, hm_text file, hm_last_result *found, hm_error *err)
{
    *found = (hm_last_result){.text = file, .outlier_distance = INFINITY};
    HM_TRY(unpack(name, file, &found->unpacked, err));
    hm_text text =
        found->unpacked.size ? (hm_text){found->unpacked.data, found->unpacked.size} : file;
    if (starts_with(text, "\xef\xbb\xbf"))
        text = (hm_text){text.data + 3, text.size - 3};
    text = hm_after_blanks(text);
    if (!starts_with(text, "{"))
        return HM_OK;
    hm_text last = last_object(text);
    HM_TRY(read_figures(last, found, err));
    if (found->is_result)
        found->text = last;
    if (!(found->outlier_distance >= 0 && found->trim >= 0 && found->trim < 1))
        return hm_fail(err, HM_ERR_DATA, "%s: its trim or outlier_distance is out of range", name);
    return HM_OK;
}
