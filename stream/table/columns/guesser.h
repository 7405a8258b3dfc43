/* The state and the steps of a guess. Each step fills roles that no option names. */
#ifndef HM_TABLE_GUESSER_H
#define HM_TABLE_GUESSER_H

#include "stream/table/columns/names.h"
#include "stream/table/columns/point_sample.h"

typedef struct {
    hm_intake *intake;
    const hm_reader_options *options;
    const hm_table_start *sample;
    hm_row names, first;  /* the header, and the first row; either may have no cells */
    hm_name_key keys[64]; /* of the first names, which are looked up many times */
    hm_layout layout;
    hm_point_sample points; /* in a table of points, once its coordinates are known */
    bool id_is_sure;        /* by its name */
    bool is_trial;          /* it gives no notes, */
    bool has_notes;         /* and only says that there are some */
    bool wants_rows;        /* more of them might change it */
} hm_guess;

#define HM_GUESS_NOTE(guess, warning, ...)                 \
    ((guess)->is_trial ? (void)((guess)->has_notes = true) \
                       : hm_intake_note((guess)->intake, warning, __VA_ARGS__))

static inline bool hm_guess_is_unfilled(const hm_guess *guess, hm_role role)
{
    return !hm_layout_has(&guess->layout, role) &&
           (role >= HM_NAMED_ROLES || !guess->options->columns[role]);
}

static inline hm_text hm_guess_cell(const hm_guess *guess, hm_role role)
{
    return hm_row_cell(guess->first, guess->layout.columns[role]);
}

/* The tracks that the layout's id makes of the sampled points, in their present order. */
static inline hm_grouping hm_guess_grouping(const hm_guess *guess)
{
    return hm_point_sample_group(&guess->points, guess->layout.columns[HM_ROLE_ID],
                                 guess->layout.columns[HM_ROLE_ID_PART]);
}

/* The column that splits tracks is not taken by that: it may have another role too. */
bool hm_guess_is_taken(const hm_guess *guess, size_t column);

hm_name_key hm_guess_key(const hm_guess *guess, size_t column);
bool hm_guess_is_named(const hm_guess *guess, size_t column, const char *words);

/* The free column whose name comes first among `words`, or HM_NO_COLUMN. */
size_t hm_guess_find(const hm_guess *guess, const char *words);

/* The column's first value that is not missing; empty if the sample has none. */
hm_text hm_guess_value(const hm_guess *guess, size_t column);

/* Whether the column has a value other than that one. */
bool hm_guess_varies(const hm_guess *guess, size_t column);

/* What the values of a column are, but for missing ones. */
typedef struct {
    size_t values, numbers, whole_numbers, truth_values;
    double least, most; /* of the numbers */
    bool rises;         /* from each row to the next */
} hm_column_profile;

hm_column_profile hm_guess_profile(const hm_guess *guess, size_t column);

/* Fails because two columns could both be `what`, and `options` would decide. */
hm_status hm_guess_undecided(const hm_guess *guess, size_t one, size_t other, const char *what,
                             const char *options, hm_error *err);

/* Fails with `cause` and the names that there are. */
hm_status hm_guess_fail(const hm_guess *guess, const char *cause, hm_error *err);

/* The columns that the options name. */
hm_status hm_guess_follow_options(hm_guess *guess, hm_error *err);

/* The coordinates or the geometry, from the header. It may find none. */
hm_status hm_guess_shape(hm_guess *guess, hm_error *err);

/* The x column of any pair of coordinates in a header, or HM_NO_COLUMN. */
size_t hm_guess_any_pair(hm_row names);

/* Every role, from the values alone. */
hm_status hm_guess_headerless(hm_guess *guess, hm_error *err);

/* How the coordinates are written: their notation, scale, hemispheres and units. */
hm_status hm_guess_notation(hm_guess *guess, hm_error *err);

/* Which of two unnamed coordinates is the latitude, from all rows of the sample. */
void hm_guess_axis_order(hm_guess *guess);

/* Columns that qualify a row: its weight, zone and validity. A height gets a note. */
void hm_guess_weight(hm_guess *guess);
void hm_guess_qualifiers(hm_guess *guess);

/* The time by the names of columns. */
hm_status hm_guess_time(hm_guess *guess, hm_error *err);

/* Layouts with a time that was found by its content, from the likeliest. */
typedef struct {
    struct {
        hm_layout layout;
        double
            tolerance; /* it is taken if its mean square step is at most this many times longer */
    } at[8];
    size_t count;
} hm_time_options;

void hm_guess_time_options(hm_guess *guess, hm_time_options *found);

/* Gives the layout the time columns of `from`. */
void hm_guess_use_time(hm_guess *guess, const hm_layout *from);

/* Once the id is known: takes the first option that orders the tracks well, else `named`. */
void hm_guess_choose_time(hm_guess *guess, const hm_layout *named, const hm_time_options *options);

hm_status hm_guess_id(hm_guess *guess, hm_error *err);

/* Warns if another column tells the tracks apart better than the id, or than none. */
void hm_guess_review_id(hm_guess *guess);

/* Warns if there is no time, and a column orders the points far better than the rows do. */
void hm_guess_review_order(hm_guess *guess);

#endif
