#include "stream/table/columns/point_sample.h"

#include "core/geometry/point.h"
#include "stream/text/calendar.h"
#include "stream/text/timestamp.h"
#include "stream/tracks/key_bytes.h"
#include "stream/tracks/track.h"

struct hm_group {
    uint32_t hash;
    uint32_t latest; /* its latest point, from 1; 0: the slot is free */
};

static hm_status read_position(hm_row row, const hm_layout *layout, hm_cell_geometry *scratch,
                               hm_point *point, hm_error *err)
{
    *point = (hm_point){NAN, NAN};
    hm_text cell = hm_row_cell(row, hm_layout_coordinate_column(layout));
    if (!hm_layout_has(layout, HM_ROLE_GEOMETRY)) {
        *point = (hm_point){hm_cell_number(cell),
                            hm_cell_number(hm_row_cell(row, layout->columns[HM_ROLE_Y]))};
    } else if (!hm_cell_is_missing(cell)) {
        hm_status status = hm_cell_geometry_read(scratch, cell, &layout->notation, err);
        if (status == HM_OK && scratch->geometry.vertex_count > 0)
            *point = scratch->geometry.vertices[0];
        return status == HM_ERR_DATA ? HM_OK : status;
    }
    return HM_OK;
}

static double variance_of(const hm_point_sample *sample)
{
    hm_point mean = {0, 0};
    double count = (double)sample->count, variance = 0;
    for (size_t i = 0; i < sample->count; i++)
        mean = (hm_point){mean.x + sample->points[i].point.x / count,
                          mean.y + sample->points[i].point.y / count};
    for (size_t i = 0; i < sample->count; i++)
        variance += hm_distance2(sample->points[i].point, mean) / count;
    return variance;
}

hm_status hm_point_sample_fill(hm_point_sample *sample, const hm_table_start *table,
                               const hm_layout *layout, hm_error *err)
{
    for (sample->slot_count = 1; sample->slot_count < 2 * table->row_count;)
        sample->slot_count *= 2;
    sample->points = HM_NEW(hm_sampled_point, table->row_count);
    sample->groups = HM_NEW(struct hm_group, sample->slot_count);
    if (!sample->points || !sample->groups)
        return hm_out_of_memory(err);
    hm_cell_geometry scratch = {0};
    hm_status status = HM_OK;
    for (size_t i = 0; i < table->row_count && status == HM_OK; i++) {
        hm_point point;
        status = read_position(table->rows[i], layout, &scratch, &point, err);
        sample->points[sample->count] =
            (hm_sampled_point){table->rows[i], sample->count, point, NAN};
        sample->count += fabs(point.x) <= HM_MAX_COORDINATE && fabs(point.y) <= HM_MAX_COORDINATE;
    }
    hm_cell_geometry_free(&scratch);
    sample->variance = variance_of(sample);
    return status;
}

/* Moves `order` on to the one that the cell shows. */
static double cell_seconds(hm_text cell, hm_date_order *order)
{
    double seconds;
    hm_timestamp stamp;
    if (hm_timestamp_parse_iso(cell, &seconds))
        return seconds;
    seconds = hm_cell_number(cell);
    if (!isnan(seconds) || hm_timestamp_parse_calendar(cell, *order, &stamp) == HM_TIMESTAMP_BAD)
        return seconds;
    *order = *order == HM_DATES_AUTO ? stamp.order : *order;
    return stamp.seconds;
}

/* Only the order counts, so months may be equally long and a packed date may pass for days. */
static double row_time(hm_row row, const hm_layout *layout, hm_date_order *order)
{
    static const double SECONDS[] = {
        372.0 * HM_SECONDS_A_DAY, 31.0 * HM_SECONDS_A_DAY, HM_SECONDS_A_DAY, 3600, 60, 1};
    double time = hm_layout_has_time(layout) ? 0 : NAN;
    hm_text clock = hm_row_cell(row, layout->columns[HM_ROLE_TIME]);
    if (hm_layout_has(layout, HM_ROLE_TIME) &&
        !(layout->has_dotted_clock && hm_timestamp_parse_dotted_clock(clock, &time)))
        time = cell_seconds(clock, order);
    if (hm_layout_has(layout, HM_ROLE_DATE)) {
        hm_text date = hm_row_cell(row, layout->columns[HM_ROLE_DATE]);
        time += cell_seconds(date, order) * (hm_cell_is_integer(date) ? 1e6 : 3);
    }
    for (hm_role role = HM_ROLE_YEAR; role <= HM_ROLE_SECOND; role++)
        if (hm_layout_has(layout, role))
            time += hm_cell_number(hm_row_cell(row, layout->columns[role])) *
                    SECONDS[role - HM_ROLE_YEAR];
    return isfinite(time) ? time : NAN;
}

static int by_position(const void *one, const void *other)
{
    const hm_sampled_point *a = one, *b = other;
    return (a->position > b->position) - (a->position < b->position);
}

/* Unknown times come first. */
static int by_time(const void *one, const void *other)
{
    double a = ((const hm_sampled_point *)one)->time, b = ((const hm_sampled_point *)other)->time;
    int order = isnan(a) || isnan(b) ? !isnan(a) - !isnan(b) : (a > b) - (a < b);
    return order ? order : by_position(one, other);
}

static void sort_by(hm_point_sample *sample, int (*compare)(const void *, const void *))
{
    size_t sorted = 1;
    while (sorted < sample->count &&
           compare(&sample->points[sorted - 1], &sample->points[sorted]) < 0)
        sorted++;
    if (sorted < sample->count)
        qsort(sample->points, sample->count, sizeof *sample->points, compare);
}

void hm_point_sample_sort(hm_point_sample *sample, const hm_layout *layout)
{
    sort_by(sample, by_position);
    hm_sampled_point *points = sample->points;
    hm_date_order order = HM_DATES_AUTO;
    size_t rises = 0, falls = 0;
    for (size_t i = 0; i < sample->count; i++)
        points[i].time = row_time(points[i].row, layout, &order);
    for (size_t i = 0; i < sample->count; i++) {
        if (order == HM_DATES_MONTH_FIRST) /* the dates before the one that showed it */
            points[i].time = row_time(points[i].row, layout, &order);
        rises += i > 0 && points[i].time > points[i - 1].time;
        falls += i > 0 && points[i].time < points[i - 1].time;
    }
    sample->times_advance = (rises == 0 || falls == 0) && 2 * (rises + falls) >= sample->count;
    sort_by(sample, by_time);
}

/* Makes `point` the latest of its group, and gives the one before it, or NULL. The seed is not
 * fixed, and moves nothing but slots. */
static const hm_sampled_point *join_group(const hm_point_sample *sample, size_t point,
                                          const size_t columns[2], uint64_t seed)
{
    hm_row row = sample->points[point].row;
    uint64_t hash = hm_quick_hash(hm_row_cell(row, columns[0]), seed);
    if (columns[1] != HM_NO_COLUMN)
        hash = hm_quick_hash(hm_row_cell(row, columns[1]), hash);
    for (size_t at = hash >> 32;; at++) {
        struct hm_group *group = &sample->groups[at & (sample->slot_count - 1)];
        const hm_sampled_point *latest = group->latest ? &sample->points[group->latest - 1] : NULL;
        if (!latest ||
            (group->hash == (uint32_t)hash && hm_rows_agree(row, latest->row, columns[0]) &&
             hm_rows_agree(row, latest->row, columns[1]))) {
            *group = (struct hm_group){(uint32_t)hash, (uint32_t)point + 1};
            return latest;
        }
    }
}

hm_grouping hm_point_sample_group(const hm_point_sample *sample, size_t column, size_t second)
{
    hm_grouping found = {0};
    const size_t columns[] = {column, second};
    uint64_t seed = hm_key_seed();
    if (sample->count > 0)
        memset(sample->groups, 0, sample->slot_count * sizeof *sample->groups);
    for (size_t i = 0; i < sample->count; i++) {
        const hm_sampled_point *to = &sample->points[i],
                               *from = join_group(sample, i, columns, seed);
        found.groups += !from;
        found.runs += !from || from + 1 != to;
        if (!from)
            continue;
        double step2 = hm_distance2(from->point, to->point), pause = to->time - from->time;
        found.steps++;
        found.collisions += pause == 0 && step2 > 0;
        found.step2 += step2;
        found.pause += isnan(pause) ? 0 : pause;
    }
    found.step2 /= (double)hm_max_size(found.steps, 1);
    found.pause /= (double)hm_max_size(found.steps, 1);
    return found;
}

void hm_point_sample_free(hm_point_sample *sample)
{
    free(sample->points);
    free(sample->groups);
}
