/* The numbers of one table, which all have the same decimal mark. */
#ifndef HM_TABLE_DECIMALS_H
#define HM_TABLE_DECIMALS_H

#include "stream/table/cells/quantity.h"
#include "stream/text/number.h"

typedef struct {
    char known;     /* by an option or by a number that has one reading; else 0 */
    char assumed;   /* for numbers such as 1.234, until one is known; else 0 */
    char delimiter; /* of the table */
} hm_decimals;

/* The fast path, for a plain number. Until the mark is known, that is a whole number. */
static inline bool hm_decimals_read_plain(const hm_decimals *decimals, hm_text cell, double *value)
{
    const char *end = cell.data + cell.size;
    char never_a_mark = '0';
    return hm_number_scan(cell.data, end, (char)(decimals->known ? decimals->known : never_a_mark),
                          value) == end;
}

/* Takes note of the mark that `cell` proves. False if it is not the one that was assumed. */
bool hm_decimals_learn(hm_decimals *decimals, hm_text cell, bool in_degrees);

/* `label` names the column in a message. */
hm_cell_outcome hm_decimals_read(hm_decimals *decimals, hm_text cell, const char *label,
                                 hm_quantity *out, hm_error *err);

#endif
