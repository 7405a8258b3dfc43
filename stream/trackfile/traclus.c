/* The input of TRACLUS (.tra): a line with the dimensions, a line with the count of trajectories,
 * and for each a line with its id, the count of its points, and their coordinates. */
#include "stream/trackfile/line_parser.h"

enum { MOST_DIMENSIONS = 4 };

typedef struct {
    hm_line_parser base;
    unsigned dimensions, promised, found;
    uint64_t count_line; /* 0: the count is yet to come */
} traclus_parser;

static bool is_lone_count(hm_fields fields, unsigned *count)
{
    return hm_fields_take_count(&fields, count) && !hm_fields_are_left(&fields);
}

static bool is_dimensions(hm_fields fields, unsigned *count)
{
    return is_lone_count(fields, count) && *count >= 2 && *count <= MOST_DIMENSIONS;
}

hm_verdict hm_traclus_matches(hm_text start)
{
    hm_fields fields;
    unsigned count;
    double coordinate;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_NEEDS_MORE;
    if (!is_dimensions(fields, &count))
        return HM_VERDICT_NO;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_NEEDS_MORE;
    if (!is_lone_count(fields, &count))
        return HM_VERDICT_NO;
    if (!hm_fields_of_next_line(&start, &fields))
        return HM_VERDICT_SO_FAR;
    hm_fields_take(&fields);
    return hm_fields_take_count(&fields, &count) && hm_fields_take_number(&fields, &coordinate)
               ? HM_VERDICT_YES
               : HM_VERDICT_NO;
}

static hm_status end_file(hm_line_parser *base, hm_error *err)
{
    traclus_parser *parser = (traclus_parser *)base;
    if (parser->found < parser->promised)
        return hm_intake_bad(base->intake, parser->count_line, err,
                             "the TRACLUS file is cut short: it has %u trajectories of %u",
                             parser->found, parser->promised);
    if (parser->found > parser->promised)
        hm_intake_note(base->intake, true, "it has %u trajectories, though its header says %u",
                       parser->found, parser->promised);
    return HM_OK;
}

static hm_status take_trajectory(traclus_parser *parser, hm_fields fields, hm_error *err)
{
    hm_line_parser *base = &parser->base;
    hm_text id = hm_fields_take(&fields);
    unsigned count;
    parser->found++;
    if (!hm_fields_take_count(&fields, &count))
        return hm_line_parser_expected(base, fields, "the count of points", err);
    hm_geometry_clear(&base->geometry);
    for (unsigned i = 0; i < count; i++) {
        double axes[MOST_DIMENSIONS] = {0};
        for (unsigned axis = 0; axis < parser->dimensions; axis++)
            if (!hm_fields_take_number(&fields, &axes[axis]))
                return hm_line_parser_expected(base, fields, "a coordinate", err);
        HM_TRY(hm_line_parser_add(base, (hm_point){axes[0], axes[1]}, NAN, err));
    }
    if (hm_fields_are_left(&fields))
        return hm_line_parser_expected(base, fields, "no more points than its count", err);
    if (count == 0)
        hm_intake_skip(base->intake, HM_SKIP_EMPTY, base->line);
    base->geometry.has_z_or_m = parser->dimensions > 2;
    return hm_line_parser_deliver(base, id, err);
}

static hm_status take(hm_line_parser *base, hm_fields fields, hm_error *err)
{
    traclus_parser *parser = (traclus_parser *)base;
    unsigned count;
    if (parser->dimensions > 0 && parser->count_line == 0 && is_lone_count(fields, &count)) {
        parser->promised = count;
        parser->count_line = base->line;
        return HM_OK;
    }
    if (parser->found < parser->promised || !is_dimensions(fields, &count))
        return take_trajectory(parser, fields, err);
    HM_TRY(end_file(base, err)); /* another is joined on */
    parser->dimensions = count;
    parser->promised = parser->found = 0;
    parser->count_line = 0;
    return HM_OK;
}

hm_status hm_traclus_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    static const hm_line_format FORMAT = {
        "TRACLUS", "a trajectory a line", sizeof(traclus_parser), HM_PLANAR, take, end_file};
    return hm_line_parser_create(intake, &FORMAT, out, err);
}
