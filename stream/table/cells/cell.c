#include "stream/table/cells/cell.h"

#include "hausmeans/writer.h"
#include "stream/gis/wkt_scanner.h"
#include "stream/table/cells/wkb.h"

size_t hm_row_extent(hm_row row)
{
    while (row.count && row.cells[row.count - 1].size == 0)
        row.count--;
    return row.count;
}

hm_text *hm_row_copy(hm_row row)
{
    size_t size = row.count * sizeof(hm_text) + 1;
    for (size_t i = 0; i < row.count; i++)
        size += row.cells[i].size;
    hm_text *copy = malloc(size);
    if (!copy)
        return NULL;
    char *text = (char *)(copy + row.count);
    for (size_t i = 0; i < row.count; text += row.cells[i++].size)
        copy[i] = (hm_text){memcpy(text, row.cells[i].data, row.cells[i].size), row.cells[i].size};
    return copy;
}

hm_status hm_row_keep(hm_row *kept, hm_row row, hm_error *err)
{
    hm_text *cells = hm_row_copy(row);
    if (!cells)
        return hm_out_of_memory(err);
    hm_row_release(kept);
    *kept = (hm_row){cells, row.count};
    return HM_OK;
}

void hm_row_release(hm_row *kept)
{
    free((void *)kept->cells);
    *kept = (hm_row){NULL, 0};
}

static bool is_printable_ascii(char c)
{
    return (unsigned char)c > ' ' && (unsigned char)c < 0x80;
}

hm_text hm_cell_trim(hm_text cell)
{
    static const hm_text SPACES[] = {
        {" ", 1},        {"\t", 1},           {"\r", 1},           {"\n", 1},
        {"\xc2\xa0", 2}, {"\xe2\x80\xaf", 3}, {"\xef\xbb\xbf", 3}, {"\0", 1}};
    if (cell.size == 0 ||
        (is_printable_ascii(cell.data[0]) && is_printable_ascii(cell.data[cell.size - 1])))
        return cell;
    for (size_t i = 0; i < HM_COUNT_OF(SPACES);) {
        hm_text space = SPACES[i++];
        if (cell.size < space.size)
            continue;
        bool leads = hm_text_starts_like(cell, space);
        if (leads || memcmp(cell.data + cell.size - space.size, space.data, space.size) == 0) {
            cell = (hm_text){cell.data + (leads ? space.size : 0), cell.size - space.size};
            i = 0;
        }
    }
    return cell;
}

bool hm_cell_is_blank(hm_text cell)
{
    cell = hm_cell_trim(cell);
    return cell.size == 0 || hm_text_rank(cell, "na <na> null none nil \\n nat");
}

bool hm_cell_is_missing(hm_text cell)
{
    if (cell.size > 0 && hm_is_digit(cell.data[cell.size - 1]))
        return false;
    return hm_cell_is_blank(cell) ||
           hm_text_rank(hm_cell_trim(cell), "nan -nan n/a #n/a - -- . ? missing unknown");
}

bool hm_cell_is_integer(hm_text cell)
{
    size_t first = cell.size > 1 && cell.data[0] == '-';
    for (size_t i = first; i < cell.size; i++)
        if (!hm_is_digit(cell.data[i]))
            return false;
    return cell.size > 0;
}

hm_truth hm_cell_truth(hm_text cell)
{
    cell = hm_cell_trim(cell);
    if (hm_text_rank(cell, "true 1 t yes y 1.0 wahr vrai verdadero vero waar"))
        return HM_TRUTH_TRUE;
    return hm_text_rank(cell, "false 0 f no n 0.0 falsch faux falso onwaar") ? HM_TRUTH_FALSE
                                                                             : HM_TRUTH_UNKNOWN;
}

/* Anything shorter than a point may be an id that starts with 01. */
static unsigned wkb_type(hm_text cell)
{
    enum { POINT_DIGITS = 42 };
    return cell.size >= POINT_DIGITS ? hm_wkb_hex_type(cell) : 0;
}

/* What follows the first byte and any spaces. */
static hm_text inside(hm_text cell)
{
    return hm_cell_trim((hm_text){cell.data + 1, cell.size - 1});
}

static bool holds(hm_text cell, const char *part)
{
    return memmem(cell.data, cell.size, part, strlen(part)) != NULL;
}

bool hm_cell_is_geometry(hm_text cell)
{
    if (cell.size < 2)
        return false;
    if (cell.data[0] == '{')
        return holds(cell, "\"coordinates\"");
    if (cell.data[0] == '[')
        return hm_text_starts_like(inside(cell), hm_text_of("["));
    return wkb_type(cell) || hm_wkt_begins(cell);
}

bool hm_cell_is_point(hm_text cell)
{
    if (cell.size < 2)
        return false;
    if (cell.data[0] == '{')
        return holds(cell, "\"Point\"");
    if (cell.data[0] == '[')
        return holds(cell, ",") && !hm_cell_is_geometry(cell);
    if (wkb_type(cell) == HM_WKB_POINT)
        return true;
    const char *prefix_end = memchr(cell.data, ';', cell.size);
    if (prefix_end)
        cell = hm_cell_trim(hm_text_between(prefix_end + 1, cell.data + cell.size));
    return hm_text_starts_like(cell, hm_text_of("point")) && hm_wkt_begins(cell);
}

hm_excerpt hm_cell_excerpt(hm_text cell)
{
    hm_excerpt excerpt;
    hm_text_show(cell.data, cell.size, excerpt.text, sizeof excerpt.text);
    return excerpt;
}
