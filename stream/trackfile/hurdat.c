/* HURDAT2, the hurricane database of NOAA. Each storm is a curve:
 *
 *     AL092021, IDA, 40,                          its id, its name and the count of its rows
 *     20210826, 1200, , TD, 16.5N, 78.9W, ...     date, time, two codes, and the position */
#include "stream/trackfile/line_parser.h"

enum { ID_SIZE = 8, BASIN_SIZE = 2, MOST_CODES = 2, FIRST_DATE = 10000101 };

typedef struct {
    hm_line_parser base;
    char id[ID_SIZE];
    unsigned promised, rows;
    uint64_t header_line;
} hurdat_parser;

static bool is_storm_id(hm_text field)
{
    bool fits = field.size == ID_SIZE;
    for (size_t i = 0; fits && i < ID_SIZE; i++)
        fits = i < BASIN_SIZE ? hm_is_letter(field.data[i]) : hm_is_digit(field.data[i]);
    return fits;
}

/* The count is the last field, as a name may hold spaces. */
static bool read_header(hm_fields fields, hm_text *id, unsigned *count)
{
    if (!is_storm_id(*id = hm_fields_take(&fields)))
        return false;
    bool has_count = false;
    while (hm_fields_are_left(&fields))
        if (!(has_count = hm_fields_take_count(&fields, count)))
            hm_fields_take(&fields);
    return has_count;
}

/* Gives NULL, or what was expected at the next of `fields`. */
static const char *read_row(hm_fields *fields, hm_point *point, double *time)
{
    hm_fields start = *fields;
    unsigned date, clock;
    if (!hm_fields_take_count(fields, &date) || !hm_fields_take_count(fields, &clock) ||
        !hm_time_of_parts(date / 10000, date / 100 % 100, date % 100, clock / 100, clock % 100,
                          time)) {
        *fields = start;
        return "a date and a time such as 20210826, 1200";
    }
    for (int i = 0;
         i < MOST_CODES && hm_fields_are_left(fields) && hm_is_letter(*fields->rest.data); i++)
        hm_fields_take(fields);
    if (!hm_fields_take_angle(fields, "ns", &point->y))
        return "a latitude such as 16.5N";
    return hm_fields_take_angle(fields, "ew", &point->x) ? NULL : "a longitude such as 78.9W";
}

hm_verdict hm_hurdat_matches(hm_text start)
{
    hm_fields fields;
    hm_text id;
    unsigned count;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_NEEDS_MORE;
    if (!read_header(fields, &id, &count))
        return HM_VERDICT_NO;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_NEEDS_MORE;
    unsigned date;
    return hm_fields_take_count(&fields, &date) && date >= FIRST_DATE ? HM_VERDICT_YES
                                                                      : HM_VERDICT_NO;
}

static hm_status end_storm(hm_line_parser *base, hm_error *err)
{
    hurdat_parser *parser = (hurdat_parser *)base;
    if (parser->rows == parser->promised)
        return hm_line_parser_deliver(base, (hm_text){parser->id, ID_SIZE}, err);
    hm_geometry_clear(&base->geometry);
    return hm_intake_bad(base->intake, parser->header_line, err,
                         "the storm %.*s has %u rows, but its header says %u", ID_SIZE, parser->id,
                         parser->rows, parser->promised);
}

static hm_status take(hm_line_parser *base, hm_fields fields, hm_error *err)
{
    hurdat_parser *parser = (hurdat_parser *)base;
    hm_text id;
    unsigned count;
    if (read_header(fields, &id, &count)) {
        HM_TRY(end_storm(base, err));
        memcpy(parser->id, id.data, ID_SIZE);
        parser->promised = count;
        parser->rows = 0;
        parser->header_line = base->line;
        return HM_OK;
    }
    parser->rows++;
    hm_point point;
    double time;
    const char *expected = read_row(&fields, &point, &time);
    return expected ? hm_line_parser_expected(base, fields, expected, err)
                    : hm_line_parser_add(base, point, time, err);
}

hm_status hm_hurdat_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    static const hm_line_format FORMAT = {
        "HURDAT2", "a curve for each storm", sizeof(hurdat_parser), HM_LONLAT, take, end_storm};
    return hm_line_parser_create(intake, &FORMAT, out, err);
}
