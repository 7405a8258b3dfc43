/* The trajectory endpoints of NOAA's HYSPLIT (tdump). The header counts and lists the weather
 * grids, the trajectories and the diagnostic variables. Then each endpoint is
 *
 *     trajectory, grid, year, month, day, hour, minute, forecast hour, age, lat, lon, height, ...
 *
 * with the trajectories interleaved, so a file's endpoints wait for its end. Each trajectory is a
 * curve in the order of time, also one that was computed backwards. */
#include "stream/intake/state.h"
#include "stream/trackfile/line_parser.h"

#include <stdio.h>

enum { MOST_ENDPOINTS = 1000000, MOST_GRIDS = 999, GRID_COUNTS = 4, FIRST_SHORT_YEAR = 40 };

typedef enum { GRID_COUNT, GRIDS, STARTS, ENDPOINTS } section;

typedef struct {
    hm_point point;
    double time;
    uint32_t trajectory, index;
} endpoint;

/* The endpoints are in `base.scratch`. */
typedef struct {
    hm_line_parser base;
    section section;
    unsigned trajectories, starts_left, diagnostics;
    unsigned values_left; /* of the latest endpoint, which old versions wrap over lines */
    uint64_t header_line, endpoint_line;
} hysplit_parser;

/* The count of grids, and perhaps the version of the format. */
static bool is_first_line(hm_fields fields)
{
    unsigned grids, version;
    if (!hm_fields_take_count(&fields, &grids) || grids == 0 || grids > MOST_GRIDS)
        return false;
    return !hm_fields_are_left(&fields) || (hm_fields_take_count(&fields, &version) &&
                                            version < 10 && !hm_fields_are_left(&fields));
}

/* A model's name, and the date and hour of its file. */
static bool is_grid(hm_fields fields)
{
    unsigned part;
    if (hm_fields_take_count(&fields, &part))
        return false;
    hm_fields_take(&fields);
    for (int i = 0; i < GRID_COUNTS; i++)
        if (!hm_fields_take_count(&fields, &part))
            return false;
    return true;
}

/* As in "2 BACKWARD OMEGA". Old versions run the number and the words together. */
static bool is_direction(hm_fields fields, unsigned *trajectories)
{
    hm_fields digits = {{fields.rest.data, 0}, true};
    while (digits.rest.size < fields.rest.size && hm_is_digit(fields.rest.data[digits.rest.size]))
        digits.rest.size++;
    hm_text rest =
        hm_text_between(digits.rest.data + digits.rest.size, fields.rest.data + fields.rest.size);
    rest = hm_fields_of(rest).rest;
    return hm_fields_take_count(&digits, trajectories) &&
           (hm_text_starts_like(rest, hm_text_of("forward")) ||
            hm_text_starts_like(rest, hm_text_of("backward")));
}

hm_verdict hm_hysplit_matches(hm_text start)
{
    hm_fields fields;
    unsigned trajectories;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_NEEDS_MORE;
    if (!is_first_line(fields))
        return HM_VERDICT_NO;
    for (bool has_grid = false; hm_fields_of_next_line(&start, &fields); has_grid = true)
        if (!is_grid(fields))
            return has_grid && is_direction(fields, &trajectories) ? HM_VERDICT_YES : HM_VERDICT_NO;
    return HM_VERDICT_NEEDS_MORE;
}

static int compare_endpoints(const void *one, const void *other)
{
    const endpoint *a = one, *b = other;
    if (a->trajectory != b->trajectory)
        return a->trajectory < b->trajectory ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Every file numbers its trajectories from 1, so the id has the file's name too. */
static hm_status deliver(hysplit_parser *parser, unsigned trajectory, hm_error *err)
{
    enum { LONGEST_NAME = HM_MAX_ID_BYTES - 16 };
    char id[HM_MAX_ID_BYTES];
    const char *name = parser->base.intake->input.name;
    if (strlen(name) > LONGEST_NAME)
        name = "";
    int size = parser->trajectories == 1
                   ? snprintf(id, sizeof id, "%.*s", LONGEST_NAME, name)
                   : snprintf(id, sizeof id, "%.*s/%u", LONGEST_NAME, name, trajectory);
    parser->base.first_line = parser->header_line;
    return hm_line_parser_deliver(&parser->base, (hm_text){id, (size_t)size}, err);
}

/* An endpoint that lacks values may have lost digits of its position too. */
static hm_status check_endpoint_is_whole(hysplit_parser *parser, hm_error *err)
{
    if (parser->values_left == 0)
        return HM_OK;
    parser->values_left = 0;
    parser->base.scratch.size -= sizeof(endpoint);
    return hm_intake_bad(parser->base.intake, parser->endpoint_line, err,
                         "the HYSPLIT endpoint is cut short");
}

static hm_status end_file(hm_line_parser *base, hm_error *err)
{
    hysplit_parser *parser = (hysplit_parser *)base;
    if (parser->section != ENDPOINTS)
        return hm_intake_bad(base->intake, parser->header_line, err,
                             "the HYSPLIT header is cut short");
    HM_TRY(check_endpoint_is_whole(parser, err));
    endpoint *points = (endpoint *)(void *)base->scratch.data;
    size_t count = base->scratch.size / sizeof *points;
    base->scratch.size = 0;
    if (count == 0) {
        hm_intake_skip(base->intake, HM_SKIP_EMPTY, parser->header_line);
        return HM_OK;
    }
    qsort(points, count, sizeof *points, compare_endpoints);
    for (size_t i = 0; i < count; i++) {
        HM_TRY(hm_line_parser_add(base, points[i].point, points[i].time, err));
        if (i + 1 == count || points[i + 1].trajectory != points[i].trajectory)
            HM_TRY(deliver(parser, points[i].trajectory, err));
    }
    return HM_OK;
}

/* Takes the height and the diagnostics, which may be asterisks. Says whether there are too many. */
static bool has_excess_values(hysplit_parser *parser, hm_fields *fields)
{
    for (double value; parser->values_left > 0 && hm_fields_are_left(fields); parser->values_left--)
        if (!hm_fields_take_number(fields, &value)) {
            /* An overflow fills its width, and so may touch the number before it. */
            hm_text field = hm_fields_take(fields);
            parser->values_left -= *field.data != '*' && parser->values_left > 1;
        }
    return hm_fields_are_left(fields);
}

static hm_status take_endpoint(hysplit_parser *parser, hm_fields fields, hm_error *err)
{
    enum { TRAJECTORY, GRID, YEAR, MONTH, DAY, HOUR, MINUTE, FORECAST, COUNTS };
    hm_line_parser *base = &parser->base;
    unsigned parts[COUNTS];
    for (int i = 0; i < COUNTS; i++)
        if (!hm_fields_take_count(&fields, &parts[i]))
            return hm_line_parser_expected(base, fields, "a whole number", err);
    endpoint next = {.trajectory = parts[TRAJECTORY],
                     .index = (uint32_t)(base->scratch.size / sizeof next)};
    double age;
    if (!hm_fields_take_number(&fields, &age) || !hm_fields_take_number(&fields, &next.point.y) ||
        !hm_fields_take_number(&fields, &next.point.x))
        return hm_line_parser_expected(base, fields, "an age, a latitude and a longitude", err);
    unsigned year = parts[YEAR];
    year += year >= 100 ? 0 : year >= FIRST_SHORT_YEAR ? 1900 : 2000;
    if (!hm_time_of_parts(year, parts[MONTH], parts[DAY], parts[HOUR], parts[MINUTE], &next.time))
        return hm_intake_bad(base->intake, base->line, err,
                             "the HYSPLIT endpoint has no valid date");
    parser->values_left = 1 + parser->diagnostics;
    if (has_excess_values(parser, &fields))
        return hm_line_parser_expected(base, fields, "no more values than the header names", err);
    if (next.index == MOST_ENDPOINTS)
        return hm_intake_fail(base->intake, base->line, err,
                              "the HYSPLIT file is past the limit of %d endpoints", MOST_ENDPOINTS);
    parser->endpoint_line = base->line;
    return hm_bytes_append(&base->scratch, &next, sizeof next, err);
}

static hm_status take_header(hysplit_parser *parser, hm_fields fields, hm_error *err)
{
    if (parser->section == GRIDS && is_direction(fields, &parser->trajectories)) {
        parser->section = STARTS;
        parser->starts_left = parser->trajectories;
    } else if (parser->section == STARTS && parser->starts_left > 0) {
        parser->starts_left--;
    } else if (parser->section == STARTS) {
        /* The count may touch the first label. */
        hm_text count = hm_fields_take(&fields);
        parser->diagnostics = 0;
        for (size_t i = 0; i < hm_min_size(count.size, 3) && hm_is_digit(count.data[i]); i++)
            parser->diagnostics = 10 * parser->diagnostics + hm_digit_value(count.data[i]);
        parser->section = ENDPOINTS;
    } else if (!is_grid(fields)) {
        return hm_line_parser_expected(&parser->base, fields, "a weather grid or a direction", err);
    }
    return HM_OK;
}

static hm_status take(hm_line_parser *base, hm_fields fields, hm_error *err)
{
    hysplit_parser *parser = (hysplit_parser *)base;
    if (is_first_line(fields) && parser->section != STARTS) {
        if (parser->section != GRID_COUNT)
            HM_TRY(end_file(base, err)); /* another is joined on */
        parser->section = GRIDS;
        parser->header_line = base->line;
        return HM_OK;
    }
    if (parser->section != ENDPOINTS)
        return take_header(parser, fields, err);
    unsigned count;
    hm_fields probe = fields;
    if (!hm_fields_take_count(&probe, &count)) {
        bool is_label = base->scratch.size == 0 && hm_is_letter(*fields.rest.data);
        if (is_label || (parser->values_left > 0 && !has_excess_values(parser, &fields)))
            return HM_OK; /* the rest of a wrapped line */
    }
    HM_TRY(check_endpoint_is_whole(parser, err));
    return take_endpoint(parser, fields, err);
}

hm_status hm_hysplit_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    static const hm_line_format FORMAT = {
        "HYSPLIT", "the endpoints of trajectories", sizeof(hysplit_parser), HM_LONLAT, take,
        end_file};
    return hm_line_parser_create(intake, &FORMAT, out, err);
}
