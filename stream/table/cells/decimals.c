#include "stream/table/cells/decimals.h"

bool hm_decimals_learn(hm_decimals *decimals, hm_text cell, bool in_degrees)
{
    bool ambiguous;
    if (!decimals->known)
        decimals->known = hm_quantity_needs(cell, in_degrees, &ambiguous);
    return !decimals->known || !decimals->assumed || decimals->known == decimals->assumed;
}

/* 1.234 has a decimal point unless semicolons cast doubt on it. 1,234 has a decimal comma between
 * semicolons, which are there to make room for it, and is otherwise ambiguous. */
static bool assume(hm_decimals *decimals, hm_text cell)
{
    char mark = memchr(cell.data, ',', cell.size) ? ',' : '.';
    if (decimals->delimiter == ';')
        decimals->assumed = mark;
    else if (mark == '.')
        decimals->known = mark;
    return decimals->assumed || decimals->known;
}

hm_cell_outcome hm_decimals_read(hm_decimals *decimals, hm_text cell, const char *label,
                                 hm_quantity *out, hm_error *err)
{
    bool ambiguous = false;
    if (!decimals->known && !decimals->assumed)
        hm_quantity_needs(cell, false, &ambiguous);
    if (ambiguous && !assume(decimals, cell))
        return hm_cell_fail(err, HM_CELL_AMBIGUOUS,
                            "%s is \"%s\", where the comma may mark decimals or thousands; give "
                            "the decimal mark with `decimal=comma` or `decimal=point`",
                            label, hm_cell_excerpt(cell).text);
    bool comma = (decimals->known ? decimals->known : decimals->assumed) == ',';
    if (hm_quantity_read(cell, comma ? ',' : '.', out))
        return HM_CELL_READ;
    if (hm_quantity_guess(cell, out))
        return hm_cell_fail(err, HM_CELL_BAD,
                            "%s is \"%s\", but numbers here have a decimal %s (see `decimal`)",
                            label, hm_cell_excerpt(cell).text, comma ? "comma" : "point");
    return hm_cell_fail(err, HM_CELL_BAD, "%s is \"%s\", expected a finite number", label,
                        hm_cell_excerpt(cell).text);
}
