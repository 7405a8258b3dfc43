/* JSON objects as records: one after another, as in JSON Lines, or in an array. */
#include "stream/gis/json_sequence.h"
#include "stream/table/json/json_unnest.h"
#include "stream/table/parsers.h"

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_json_sequence sequence;
    bool in_array, array_has_objects, in_record;
    uint64_t record_line; /* where the latest record starts */
    hm_json_unnester *unnester;
    hm_json_record *record; /* the unnester's */
} points_parser;

/* Arrays in an array at the top are the positions of one curve. */
static hm_status open_record(points_parser *parser, const hm_json_event *event, hm_error *err)
{
    static const hm_json_event CURVE = {.kind = HM_JSON_ARRAY, .key = {"coordinates", 11}};
    bool is_curve = event->kind == HM_JSON_ARRAY && !parser->array_has_objects;
    if (event->kind != HM_JSON_OBJECT && !is_curve)
        return hm_fail(err, HM_ERR_DATA, "expected a JSON object, such as {\"x\": 1, \"y\": 2}");
    parser->in_record = true;
    parser->sequence.has_delivered &= parser->in_array;
    parser->in_array = parser->array_has_objects = parser->in_array && !is_curve;
    parser->record_line = hm_json_sequence_line(&parser->sequence);
    hm_json_record_clear(parser->record);
    return is_curve ? hm_json_record_take(parser->record, &CURVE, parser->record_line, err) : HM_OK;
}

static hm_status take_event(void *context, const hm_json_event *event, hm_error *err)
{
    points_parser *parser = context;
    bool is_array_bracket = event->kind == HM_JSON_ARRAY || event->kind == HM_JSON_CLOSE;
    if (!parser->in_record && event->depth == 0 && is_array_bracket) {
        parser->in_array = event->kind == HM_JSON_ARRAY;
        parser->array_has_objects = parser->sequence.has_delivered = false;
        return HM_OK;
    }
    hm_status status = parser->in_record ? HM_OK : open_record(parser, event, err);
    if (status == HM_OK)
        status = hm_json_record_take(parser->record, event,
                                     hm_json_sequence_line(&parser->sequence), err);
    if (status == HM_ERR_DATA)
        hm_json_reject(parser->sequence.json);
    if (status != HM_OK || event->kind != HM_JSON_CLOSE || event->depth != parser->in_array)
        return status;
    parser->in_record = false;
    parser->sequence.has_delivered = parser->in_array;
    return hm_json_unnester_take(parser->unnester, parser->record_line, err);
}

/* An array of records, or an object around such an array, is the whole input as a rule. */
static hm_status abandon(void *context, const hm_json_fault *fault, hm_error *err)
{
    points_parser *parser = context;
    bool wraps_records = parser->in_record && parser->record->lists.count > 0 &&
                         parser->sequence.values == 1 && !hm_intake_options(parser->intake)->live;
    bool is_whole_input = parser->array_has_objects || (wraps_records && fault->spans_lines);
    bool is_skipped_end = fault->ends_input && hm_intake_options(parser->intake)->skip_bad;
    if (is_whole_input && !fault->is_record && !is_skipped_end)
        return hm_intake_fail(parser->intake, hm_json_sequence_line(&parser->sequence), err, "%s",
                              fault->cause);
    parser->in_record = parser->in_array = parser->array_has_objects = false;
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    return hm_json_sequence_feed(&((points_parser *)base)->sequence, (hm_text){bytes, size}, err);
}

static hm_status idle(hm_parser *base, hm_error *err)
{
    return hm_json_unnester_idle(((points_parser *)base)->unnester, err);
}

static hm_status end_input(hm_parser *base, hm_error *err)
{
    points_parser *parser = (points_parser *)base;
    HM_TRY(hm_json_sequence_end(&parser->sequence, err));
    return hm_json_unnester_end(parser->unnester, parser->record_line, err);
}

static void destroy(hm_parser *base)
{
    points_parser *parser = (points_parser *)base;
    hm_json_sequence_free(&parser->sequence);
    hm_json_unnester_destroy(parser->unnester);
    free(parser);
}

hm_status hm_json_points_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    points_parser *parser = HM_NEW(points_parser, 1);
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){feed, idle, end_input, destroy};
    parser->intake = intake;
    hm_status status =
        hm_json_sequence_init(&parser->sequence, intake, take_event, abandon, parser, err);
    if (status == HM_OK)
        status = hm_json_unnester_create(intake, &parser->unnester, err);
    if (status != HM_OK) {
        destroy(&parser->base);
        return status;
    }
    parser->record = hm_json_unnester_record(parser->unnester);
    hm_intake_set_format(intake, "JSON", NULL);
    *out = &parser->base;
    return HM_OK;
}
