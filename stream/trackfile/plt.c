/* The track files of OziExplorer (.plt), in which GeoLife is published. Six lines of header are
 * followed by a point a line:
 *
 *     latitude, longitude, 1 if it starts a segment, feet, days since 30 December 1899, ...
 *
 * Each segment is a curve, with the input's name as its id. */
#include "stream/intake/state.h"
#include "stream/text/calendar.h"
#include "stream/text/timestamp.h"
#include "stream/trackfile/line_parser.h"

enum { HEADER_LINES = 6, DAYS_BEFORE_1970 = 25569, LAST_DAY = 2958465 /* in the year 9999 */ };

typedef struct {
    hm_line_parser base;
    unsigned header_left; /* lines */
} plt_parser;

static bool is_title(hm_fields fields)
{
    hm_text first = hm_fields_take(&fields), second = hm_fields_take(&fields);
    return (hm_text_is_like(first, "Geolife") && hm_text_is_like(second, "trajectory")) ||
           (hm_text_is_like(first, "OziExplorer") && hm_text_is_like(second, "Track"));
}

hm_verdict hm_plt_matches(hm_text start)
{
    hm_fields fields;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_NEEDS_MORE;
    if (!is_title(fields))
        return HM_VERDICT_NO;
    /* A table may have such a title too. */
    for (int line = 1; line < 3; line++)
        if (!hm_fields_of_next_line(&start, &fields))
            return HM_VERDICT_NEEDS_MORE;
    return hm_text_is_like(hm_fields_take(&fields), "Altitude") ? HM_VERDICT_YES : HM_VERDICT_NO;
}

static hm_status end_segment(hm_line_parser *base, hm_error *err)
{
    return hm_line_parser_deliver(base, hm_text_of(base->intake->input.name), err);
}

/* GeoLife adds the date and the time as text, which is exact where the days are rounded. */
static double read_time(hm_fields fields, double days)
{
    hm_text date = hm_fields_take(&fields), clock = hm_fields_take(&fields);
    double rounded = round((days - DAYS_BEFORE_1970) * HM_SECONDS_A_DAY * 1000) / 1000, midnight,
           since;
    if (date.size > 0 && clock.size > 0 &&
        hm_timestamp_parse(date, HM_DATES_AUTO, &midnight) == HM_TIMESTAMP_OK &&
        hm_timestamp_parse(clock, HM_DATES_AUTO, &since) == HM_TIMESTAMP_OK &&
        fabs(midnight + since - rounded) < 1)
        return midnight + since;
    return rounded;
}

static hm_status take_point(hm_line_parser *base, hm_fields fields, hm_error *err)
{
    hm_point point;
    unsigned starts_segment;
    double feet, days = 0;
    if (!hm_fields_take_number(&fields, &point.y))
        return hm_line_parser_expected(base, fields, "a latitude", err);
    if (!hm_fields_take_number(&fields, &point.x))
        return hm_line_parser_expected(base, fields, "a longitude", err);
    if (!hm_fields_take_count(&fields, &starts_segment))
        return hm_line_parser_expected(base, fields, "0 or 1", err);
    if (hm_fields_take_number(&fields, &feet) && !hm_fields_take_number(&fields, &days))
        days = 0;
    if (starts_segment)
        HM_TRY(end_segment(base, err));
    /* One wild point, which GeoLife has, must not cost its whole track. */
    if (fabs(point.y) > 90) {
        hm_intake_skip(base->intake, HM_SKIP_NO_COORDINATES, base->line);
        return HM_OK;
    }
    return hm_line_parser_add(base, point,
                              days > 0 && days <= LAST_DAY ? read_time(fields, days) : NAN, err);
}

static hm_status take(hm_line_parser *base, hm_fields fields, hm_error *err)
{
    plt_parser *parser = (plt_parser *)base;
    if (is_title(fields)) {
        parser->header_left = HEADER_LINES;
        HM_TRY(end_segment(base, err));
    }
    if (parser->header_left == 0)
        return take_point(base, fields, err);
    /* The last line of the header is a count. One before it may be blank. */
    unsigned count;
    bool is_last = hm_fields_take_count(&fields, &count) && !hm_fields_are_left(&fields);
    parser->header_left = is_last ? 0 : parser->header_left - 1;
    return HM_OK;
}

hm_status hm_plt_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    static const hm_line_format FORMAT = {
        "PLT", "a GeoLife or OziExplorer track", sizeof(plt_parser), HM_LONLAT, take, end_segment};
    return hm_line_parser_create(intake, &FORMAT, out, err);
}
