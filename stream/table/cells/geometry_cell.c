#include "stream/table/cells/geometry_cell.h"

#include "stream/gis/json_geometry.h"
#include "stream/gis/wkt_scanner.h"
#include "stream/table/cells/polyline.h"
#include "stream/table/cells/wkb.h"

static bool read_half(hm_text half, bool needs_fraction, hm_quantity *out)
{
    half = hm_cell_unpad(half);
    return !(needs_fraction && hm_cell_is_integer(half)) && hm_quantity_guess(half, out);
}

/* A quick way out for most text, and for whole rows. */
static bool may_be_pair(hm_text cell)
{
    enum { LONGEST = 96, MOST_COMMAS = 3 };
    size_t commas = 0;
    for (size_t i = 0; i < cell.size && cell.size <= LONGEST; i++) {
        commas += cell.data[i] == ',';
        if (hm_is_letter(cell.data[i]) && !strchr("nsewdg", hm_lower(cell.data[i])))
            return false;
    }
    return cell.size <= LONGEST && commas <= MOST_COMMAS;
}

/* Tries each separator in turn, as a comma may also mark decimals. */
static bool read_pair(hm_text cell, bool needs_fractions, hm_quantity pair[2])
{
    if (cell.size >= 2 && cell.data[0] == '(' && cell.data[cell.size - 1] == ')')
        cell = (hm_text){cell.data + 1, cell.size - 2};
    const char *end = cell.data + cell.size;
    for (const char *at = cell.data; at < end; at++)
        if ((*at == ',' || *at == ';' || *at == ' ') &&
            read_half(hm_text_between(cell.data, at), needs_fractions, &pair[0]) &&
            read_half(hm_text_between(at + 1, end), needs_fractions, &pair[1]))
            return true;
    return false;
}

bool hm_cell_is_pair(hm_text cell, hm_quantity pair[2])
{
    return may_be_pair(cell) && !hm_quantity_guess(cell, pair) &&
           read_pair(hm_cell_trim(cell), true, pair);
}

bool hm_cell_is_untagged_geometry(hm_text cell)
{
    hm_quantity pair[2];
    return hm_polyline_is_evident(cell) || hm_cell_is_pair(cell, pair);
}

bool hm_cell_is_value(hm_text cell)
{
    return !isnan(hm_cell_number(cell)) || hm_cell_is_geometry(cell) || hm_cell_is_point(cell) ||
           hm_cell_is_untagged_geometry(cell);
}

static hm_status read_pair_as_point(hm_text cell, hm_geometry *geometry, hm_error *err)
{
    hm_quantity pair[2];
    if (!may_be_pair(cell) || (!read_pair(cell, true, pair) && !read_pair(cell, false, pair)))
        return hm_fail(err, HM_ERR_DATA, "expected two numbers, such as 47.1,8.2");
    hm_geometry_clear(geometry);
    geometry->has_points = true;
    HM_TRY(hm_geometry_add_vertex(geometry, (hm_point){pair[0].value, pair[1].value}, err));
    return hm_geometry_end_curve(geometry, err);
}

static hm_status read_as_written(hm_cell_geometry *out, hm_text cell, const hm_notation *notation,
                                 hm_error *err)
{
    if (notation->kind == HM_NOTATION_POLYLINE)
        return hm_polyline_read(cell, notation->units_per_degree, &out->geometry, err);
    if (cell.data[0] == '[' || cell.data[0] == '{')
        return hm_json_geometry_read(cell, &out->geometry, err);
    if (notation->kind == HM_NOTATION_PAIR)
        return read_pair_as_point(cell, &out->geometry, err);
    if (cell.data[0] == '0' || cell.data[0] == '\\')
        return hm_wkb_read_hex(cell, &out->bytes, &out->geometry, err);
    return hm_wkt_read(cell, &out->geometry, err);
}

hm_status hm_cell_geometry_read(hm_cell_geometry *out, hm_text cell, const hm_notation *notation,
                                hm_error *err)
{
    HM_TRY(read_as_written(out, hm_cell_trim(cell), notation, err));
    hm_point *vertices = out->geometry.vertices;
    for (size_t i = 0; notation->latitude_first && i < out->geometry.vertex_count; i++)
        vertices[i] = (hm_point){vertices[i].y, vertices[i].x};
    return HM_OK;
}

void hm_cell_geometry_free(hm_cell_geometry *geometry)
{
    hm_geometry_free(&geometry->geometry);
    hm_bytes_free(&geometry->bytes);
}
