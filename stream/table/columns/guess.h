/* Guesses the layout of a table from its header and its first rows. */
#ifndef HM_TABLE_GUESS_H
#define HM_TABLE_GUESS_H

#include "stream/table/columns/layout.h"

/* Follows the options and guesses the rest. Where two readings are possible it fails, and names the
 * option that decides. */
hm_status hm_layout_guess(hm_intake *intake, const hm_table_start *sample, hm_layout *out,
                          hm_error *err);

/* If these names are those of a header, a column that holds coordinates; else HM_NO_COLUMN. */
size_t hm_header_coordinate_column(const hm_reader_options *options, hm_row names);

#endif
