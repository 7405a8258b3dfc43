/* Numbers as people and spreadsheets write them: 1.234,5 and 59.25N and 18°04'12"E. */
#ifndef HM_TABLE_QUANTITY_H
#define HM_TABLE_QUANTITY_H

#include "stream/table/cells/cell.h"

typedef struct {
    double value;
    char hemisphere; /* N, S, E or W, which the value's sign already follows; else 0 */
    bool is_angle;   /* it has a hemisphere or a degree sign */
} hm_quantity;

/* Reads all of `cell` with this decimal mark. The other mark may group thousands. */
bool hm_quantity_read(hm_text cell, char decimal_mark, hm_quantity *out);

/* Reads it with either mark, a point first. */
bool hm_quantity_guess(hm_text cell, hm_quantity *out);

/* The decimal mark without which `cell` is no number, or no angle if `in_degrees`. 0 if it needs
 * neither, and then `ambiguous` says whether the two give different values, as with 1,234. */
char hm_quantity_needs(hm_text cell, bool in_degrees, bool *ambiguous);

/* The value that hm_quantity_guess finds, or NaN. */
double hm_cell_number(hm_text cell);

#endif
