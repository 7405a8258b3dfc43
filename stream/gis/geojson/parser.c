#include "stream/gis/geojson/parser.h"

#include "stream/gis/geojson/crs.h"
#include "stream/gis/geojson/feature.h"
#include "stream/gis/geojson/pending.h"
#include "stream/gis/json_sequence.h"
#include "stream/text/ascii.h"

#include <inttypes.h>

/* A top-level value. It is read as a feature until it shows that it is a collection. */
typedef struct {
    bool is_collection, in_feature;
    bool assumed_degrees; /* features were delivered before any system was stated */
    unsigned list_depth;  /* of the features, while their array is open; else 0 */
    hm_geojson_crs crs;
} root;

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_json_sequence sequence;
    root root;
    hm_geojson_feature feature;
    hm_pending_features pending;
    uint64_t feature_line, features, lone_points, others;
    hm_input_crs latest_crs;
} geojson_parser;

static uint64_t current_line(const geojson_parser *parser)
{
    return hm_json_sequence_line(&parser->sequence);
}

static hm_status declare_and_release(geojson_parser *parser, hm_error *err)
{
    HM_TRY(hm_geojson_crs_declare(&parser->root.crs, &parser->latest_crs, parser->intake,
                                  current_line(parser), err));
    return hm_pending_release(&parser->pending, &parser->latest_crs, parser->intake, err);
}

/* Whether the feature is a point of a track. Otherwise a point is a curve of its own. */
static bool is_fix(geojson_parser *parser)
{
    const hm_geojson_feature *feature = &parser->feature;
    bool is_point = feature->geometry.has_points && feature->geometry.vertex_count == 1 &&
                    !parser->root.crs.is_result;
    bool joins = hm_feature_named_property(feature, HM_COLUMN_ID) ||
                 hm_feature_named_property(feature, HM_COLUMN_TIME) ||
                 hm_feature_named_property(feature, HM_COLUMN_SPLIT);
    if (is_point && !joins)
        parser->lone_points++;
    else
        parser->others++;
    return is_point && joins;
}

static hm_status deliver(geojson_parser *parser, hm_error *err)
{
    hm_found_feature found = {.geometry = &parser->feature.geometry,
                              .line = parser->feature_line,
                              .is_fix = is_fix(parser),
                              .split = parser->feature.split};
    found.attributes = hm_feature_attributes(&parser->feature, found.is_fix);
    hm_geometry_remark(found.geometry, parser->intake);

    const hm_reader_options *options = hm_intake_options(parser->intake);
    root *top = &parser->root;
    if (top->is_collection && top->crs.source == HM_CRS_UNSTATED && !top->assumed_degrees &&
        !options->force_units) {
        bool held = false;
        if (!options->live)
            HM_TRY(hm_pending_hold(&parser->pending, &found, &held, err));
        if (held)
            return HM_OK;
        top->assumed_degrees = true;
    }
    HM_TRY(declare_and_release(parser, err));
    parser->sequence.has_delivered = top->is_collection;
    return hm_found_feature_deliver(&found, &parser->latest_crs, parser->intake, err);
}

static void open_feature(geojson_parser *parser, unsigned depth)
{
    parser->root.in_feature = true;
    parser->feature_line = current_line(parser);
    hm_feature_open(&parser->feature, depth);
}

static hm_status close_feature(geojson_parser *parser, hm_error *err)
{
    hm_geojson_feature *feature = &parser->feature;
    parser->root.in_feature = false;
    parser->features++;
    HM_TRY(hm_feature_close(feature, err));
    if (feature->fault.status != HM_OK)
        return hm_intake_bad(parser->intake, parser->feature_line, err, "feature %" PRIu64 ": %s",
                             parser->features, feature->fault.message);
    if (feature->geometry.count > 0)
        return deliver(parser, err);
    hm_intake_skip(parser->intake, HM_SKIP_EMPTY, parser->feature_line);
    return HM_OK;
}

static void open_list(geojson_parser *parser, unsigned depth)
{
    parser->root.is_collection = true;
    parser->root.in_feature = false;
    parser->root.list_depth = depth + 1;
}

static hm_status close_root(geojson_parser *parser, hm_error *err)
{
    root *top = &parser->root;
    hm_intake_set_format(parser->intake, "GeoJSON",
                         top->is_collection ? "a collection of features"
                                            : "a sequence of features");
    if (top->in_feature)
        return close_feature(parser, err);
    if (top->assumed_degrees && hm_geojson_crs_units(&top->crs) != HM_LONLAT)
        return hm_intake_fail(parser->intake, current_line(parser), err,
                              "the collection says that it is planar only after too many features "
                              "that look like degrees; read it with `planar`");
    if (top->assumed_degrees && top->crs.epsg != 0 && !hm_epsg_is_plain_degrees(top->crs.epsg))
        return hm_intake_fail(parser->intake, current_line(parser), err,
                              "the collection names EPSG:%u only after features that were taken "
                              "for degrees from Greenwich; move \"crs\" before them",
                              top->crs.epsg);
    bool is_waiting = hm_spool_size(&parser->pending.spool) > 0;
    if (is_waiting) /* so that a long curve is not in memory twice */
        hm_geometry_free(&parser->feature.geometry);
    bool has_news = is_waiting || top->crs.source != HM_CRS_UNSTATED;
    top->is_collection = false;
    return has_news ? declare_and_release(parser, err) : HM_OK;
}

static hm_status refuse_value(geojson_parser *parser, hm_error *err)
{
    return hm_intake_bad(parser->intake, current_line(parser), err,
                         "a JSON value that is no object stands where a feature should");
}

static hm_status take_at_top(geojson_parser *parser, const hm_json_event *event, hm_error *err)
{
    if (event->kind == HM_JSON_CLOSE)
        return close_root(parser, err);
    if (!hm_json_opens(event))
        return refuse_value(parser, err);
    parser->root = (root){0};
    parser->sequence.has_delivered = false;
    if (event->kind == HM_JSON_ARRAY)
        open_list(parser, 0);
    else
        open_feature(parser, 0);
    return HM_OK;
}

static hm_status take_in_list(geojson_parser *parser, const hm_json_event *event, hm_error *err)
{
    if (event->kind == HM_JSON_CLOSE)
        return parser->root.in_feature ? close_feature(parser, err) : HM_OK;
    if (event->kind != HM_JSON_OBJECT)
        return refuse_value(parser, err);
    open_feature(parser, event->depth);
    return HM_OK;
}

/* A system counts on a collection, a feature or a geometry, and not among other data. */
static bool may_state_crs(const geojson_parser *parser, const hm_json_event *event)
{
    const hm_geojson_feature *feature = &parser->feature;
    if (event->depth == 1 || parser->root.crs.inside)
        return true;
    return parser->root.in_feature &&
           (event->depth == feature->depth + 1 ||
            (event->depth == feature->depth + 2 && feature->member == HM_MEMBER_GEOMETRY));
}

static hm_status take_event(void *context, const hm_json_event *event, hm_error *err)
{
    geojson_parser *parser = context;
    root *top = &parser->root;
    if (event->depth == 0)
        return take_at_top(parser, event, err);
    if (event->depth == top->list_depth)
        return take_in_list(parser, event, err);
    if (may_state_crs(parser, event) && hm_geojson_crs_take(&top->crs, event))
        return HM_OK;
    if (event->depth < top->list_depth)
        top->list_depth = 0;
    else if (event->depth == 1 && event->kind == HM_JSON_ARRAY &&
             hm_text_is_like(event->key, "features"))
        open_list(parser, 1);
    return top->in_feature ? hm_feature_take(&parser->feature, event, err) : HM_OK;
}

/* The features that were complete are kept. */
static hm_status end_cut_value(geojson_parser *parser, hm_error *err)
{
    if (hm_spool_size(&parser->pending.spool) > 0) {
        parser->sequence.has_delivered = true;
        HM_TRY(declare_and_release(parser, err));
    }
    parser->root = (root){0};
    return HM_OK;
}

/* Only a value that is one of many, or the end of a cut file, can be done without. */
static hm_status abandon(void *context, const hm_json_fault *fault, hm_error *err)
{
    geojson_parser *parser = context;
    uint64_t line = current_line(parser);
    if (fault->ends_input && hm_intake_options(parser->intake)->skip_bad)
        return end_cut_value(parser, err);
    if (parser->root.is_collection && !fault->is_record)
        return hm_intake_fail(parser->intake, line, err, "%s (features read: %" PRIu64 ")",
                              fault->cause, parser->features);
    if (fault->spans_lines && !fault->is_record && parser->sequence.values == 1)
        return hm_intake_fail(parser->intake, line, err, "%s", fault->cause);
    parser->root = (root){0};
    hm_pending_free(&parser->pending);
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    return hm_json_sequence_feed(&((geojson_parser *)base)->sequence, (hm_text){bytes, size}, err);
}

static hm_status check_named(geojson_parser *parser, hm_column column, const char *option,
                             hm_error *err)
{
    const char *name = hm_feature_named_property(&parser->feature, column);
    if (name && parser->others > 0 && !parser->feature.ever_seen[column])
        return hm_intake_fail(parser->intake, 0, err,
                              "no feature has the property \"%s\" that %s names", name, option);
    return HM_OK;
}

static hm_status end(hm_parser *base, hm_error *err)
{
    geojson_parser *parser = (geojson_parser *)base;
    HM_TRY(hm_json_sequence_end(&parser->sequence, err));
    HM_TRY(check_named(parser, HM_COLUMN_ID, "`id`", err));
    HM_TRY(check_named(parser, HM_COLUMN_TIME, "`time`", err));
    HM_TRY(check_named(parser, HM_COLUMN_SPLIT, "`split_on`", err));
    if (parser->lone_points > 1 && parser->others == 0)
        hm_intake_note(parser->intake, true,
                       "every feature is a point, and each is read as a curve of its own; "
                       "`id` PROPERTY and `time` PROPERTY join points into tracks");
    else if (parser->lone_points > 0 && parser->others > 0)
        hm_intake_note(parser->intake, false,
                       "each point among the lines is read as a curve too (there are %" PRIu64 ")",
                       parser->lone_points);
    return HM_OK;
}

static void destroy(hm_parser *base)
{
    geojson_parser *parser = (geojson_parser *)base;
    hm_json_sequence_free(&parser->sequence);
    hm_feature_free(&parser->feature);
    hm_pending_free(&parser->pending);
    free(parser);
}

hm_status hm_geojson_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    *out = NULL;
    geojson_parser *parser = HM_NEW(geojson_parser, 1);
    if (!parser || hm_json_sequence_init(&parser->sequence, intake, take_event, abandon, parser,
                                         err) != HM_OK) {
        free(parser);
        return hm_out_of_memory(err);
    }
    parser->base = (hm_parser){.feed = feed, .end = end, .destroy = destroy};
    parser->intake = parser->feature.intake = intake;
    hm_intake_set_format(intake, "GeoJSON", NULL);
    *out = &parser->base;
    return HM_OK;
}
