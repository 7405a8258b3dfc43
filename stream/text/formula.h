/* Cells that a spreadsheet would run. It shows one as text after an apostrophe. One that has
 * apostrophes there already gets one more, so that a reader can take exactly one off. */
#ifndef HM_TEXT_FORMULA_H
#define HM_TEXT_FORMULA_H

#include "core/base/curves.h"
#include <string.h>

/* Looks past any apostrophes. */
static inline bool hm_starts_formula(hm_text cell)
{
    size_t at = 0;
    while (at < cell.size && cell.data[at] == '\'')
        at++;
    return at < cell.size && cell.data[at] && strchr("=+-@\t\r", cell.data[at]);
}

static inline hm_text hm_without_formula_guard(hm_text cell)
{
    bool is_guarded = cell.size > 0 && *cell.data == '\'' && hm_starts_formula(cell);
    return is_guarded ? (hm_text){cell.data + 1, cell.size - 1} : cell;
}

#endif
