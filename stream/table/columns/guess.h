/* Guesses the layout of a table in two stages. Both follow the options. Where two readings are
 * possible they fail, and name the option that decides. */
#ifndef HM_TABLE_GUESS_H
#define HM_TABLE_GUESS_H

#include "stream/table/columns/layout.h"

/* The coordinates, and whether rows are points. With a header, one row is enough for that. */
hm_status hm_layout_guess_shape(hm_intake *intake, const hm_table_start *sample, hm_layout *out,
                                hm_error *err);

/* Adds the id, the time and the rest. A name is a hint for them, and the values decide. */
hm_status hm_layout_complete(hm_intake *intake, const hm_table_start *sample, hm_layout *layout,
                             hm_error *err);

typedef enum {
    HM_TRIAL_WANTS_ROWS, /* more of them might change the layout */
    HM_TRIAL_HAS_NOTES,  /* which hm_layout_complete would give */
    HM_TRIAL_IS_FINAL
} hm_trial_outcome;

/* The same with no notes, and as far as it gets. Only memory can fail it. */
hm_status hm_layout_try(hm_intake *intake, const hm_table_start *sample, hm_layout *layout,
                        hm_trial_outcome *outcome, hm_error *err);

/* If these names are those of a header, a column that holds coordinates; else HM_NO_COLUMN. */
size_t hm_header_coordinate_column(const hm_reader_options *options, hm_row names);

#endif
