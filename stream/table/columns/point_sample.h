/* The points of a table's first rows, to test guesses on. A column that is the id groups them into
 * tracks with short steps and no two points at one time, and the right time orders them so. */
#ifndef HM_TABLE_POINT_SAMPLE_H
#define HM_TABLE_POINT_SAMPLE_H

#include "stream/table/columns/layout.h"

typedef struct {
    hm_row row;
    size_t position; /* among the points, in the table's order */
    hm_point point;
    double time; /* NaN: unknown */
} hm_sampled_point;

/* All zeros is empty. */
typedef struct {
    hm_sampled_point *points; /* in time order; a row with no position has none */
    size_t count;
    bool times_advance; /* down the rows or up them, and at most rows */
    double variance;    /* of the positions */
    struct hm_group *groups;
    size_t slot_count;
} hm_point_sample;

hm_status hm_point_sample_fill(hm_point_sample *sample, const hm_table_start *table,
                               const hm_layout *layout, hm_error *err);

/* Sorts the points by the time that `layout` gives them. */
void hm_point_sample_sort(hm_point_sample *sample, const hm_layout *layout);

/* The tracks that the values of some columns make. */
typedef struct {
    size_t groups, runs; /* distinct values, and how many unbroken runs of rows they form */
    size_t steps;        /* from a point to the next of its group */
    size_t collisions;   /* steps that move and take no time */
    double step2, pause; /* the mean square of the steps' lengths, and their mean duration */
} hm_grouping;

/* Either column may be HM_NO_COLUMN. */
hm_grouping hm_point_sample_group(const hm_point_sample *sample, size_t column, size_t second);

static inline bool hm_grouping_collides(hm_grouping grouping)
{
    return 4 * grouping.collisions > grouping.steps;
}

/* Whether `one` makes several tracks, of two points or more on average, with far shorter steps. */
static inline bool hm_grouping_beats(hm_grouping one, hm_grouping other)
{
    return one.groups > 1 && one.steps >= one.groups &&
           (other.steps == 0 || 2 * one.step2 < other.step2);
}

/* Whether the points follow one path, by von Neumann's ratio: the mean square step is twice the
 * variance for points in random order. */
static inline bool hm_point_sample_is_path(const hm_point_sample *sample)
{
    return hm_point_sample_group(sample, HM_NO_COLUMN, HM_NO_COLUMN).step2 < sample->variance;
}

void hm_point_sample_free(hm_point_sample *sample);

#endif
