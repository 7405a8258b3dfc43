/* The state and the steps of hm_layout_guess. Each step fills roles that no option names. */
#ifndef HM_TABLE_GUESSER_H
#define HM_TABLE_GUESSER_H

#include "stream/table/columns/layout.h"

typedef struct {
    hm_intake *intake;
    const hm_reader_options *options;
    const hm_table_start *sample;
    hm_row names, first; /* the header, and the first row; either may have no cells */
    hm_layout layout;
} hm_guess;

static inline bool hm_guess_is_unfilled(const hm_guess *guess, hm_role role)
{
    return !hm_layout_has(&guess->layout, role) &&
           (role >= HM_NAMED_ROLES || !guess->options->columns[role]);
}

static inline hm_text hm_guess_cell(const hm_guess *guess, hm_role role)
{
    return hm_row_cell(guess->first, guess->layout.columns[role]);
}

bool hm_guess_is_taken(const hm_guess *guess, size_t column);

/* The free column whose name comes first among `words`, or HM_NO_COLUMN. */
size_t hm_guess_find(const hm_guess *guess, const char *words);

/* Fails because two columns could both be `what`, and `options` would decide. */
hm_status hm_guess_undecided(const hm_guess *guess, size_t one, size_t other, const char *what,
                             const char *options, hm_error *err);

/* The coordinates or the geometry, from the header. It may find none. */
hm_status hm_guess_shape(hm_guess *guess, hm_error *err);

/* The x column of any pair of coordinates in a header, or HM_NO_COLUMN. */
size_t hm_guess_any_pair(hm_row names);

hm_status hm_guess_id(hm_guess *guess, hm_error *err);
hm_status hm_guess_time(hm_guess *guess, hm_error *err);

/* Every role, from the values alone. */
hm_status hm_guess_headerless(hm_guess *guess, hm_error *err);

#endif
