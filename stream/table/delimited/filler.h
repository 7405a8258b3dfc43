/* Lines of delimited text that are neither header nor data. */
#ifndef HM_TABLE_FILLER_H
#define HM_TABLE_FILLER_H

#include "stream/table/cells/cell.h"

/* A header's text without the mark that some programs make a comment of it with. */
hm_text hm_csv_uncomment(hm_text record, char delimiter);

/* Whether a record is blank, ends a DOS file, fences a block of Markdown, or is a rule or a count
 * of rows as a database's shell prints them. */
bool hm_csv_is_filler(hm_text record);

/* Whether a record starts with a # that is not of a spreadsheet's error, such as #DIV/0!. */
bool hm_csv_has_comment_mark(hm_text record);

#endif
