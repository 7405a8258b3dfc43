#include "stream/table/rows/row_values.h"

#include "stream/text/formula.h"

static hm_point *next_point(hm_row_values *row)
{
    return row->count ? &row->far_end : &row->fix.point;
}

static double to_degrees(const hm_layout *layout, double value)
{
    if (layout->has_arc_minutes)
        return trunc(value / 100) + fmod(value, 100) / 60;
    if (layout->units_per_degree == 0)
        return value;
    /* Google's location history has written negative numbers as unsigned ones. */
    return (value >= 0x1p31 && value < 0x1p32 ? value - 0x1p32 : value) / layout->units_per_degree;
}

/* `hemispheres` has the positive and the negative hemisphere of the axis. */
static hm_cell_outcome read_coordinate(hm_interpreter *interpreter, const hm_text *cells,
                                       hm_role role, const char *hemispheres, double *value,
                                       hm_error *err)
{
    const char *label = interpreter->labels[role].text;
    hm_quantity number;
    hm_cell_outcome outcome =
        hm_decimals_read(&interpreter->decimals, cells[role], label, &number, err);
    if (outcome != HM_CELL_READ)
        return outcome;
    hm_text hemisphere = cells[role == HM_ROLE_X ? HM_ROLE_X_HEMISPHERE : HM_ROLE_Y_HEMISPHERE];
    if (number.hemisphere && !strchr(hemispheres, number.hemisphere))
        return hm_cell_fail(err, HM_CELL_BAD, "%s is \"%s\", expected %c or %c; check `x` and `y`",
                            label, hm_cell_excerpt(cells[role]).text, hemispheres[0],
                            hemispheres[1]);
    bool is_negative = hemisphere.size && hm_lower(hemisphere.data[0]) == hm_lower(hemispheres[1]);
    *value = to_degrees(&interpreter->layout, is_negative ? -fabs(number.value) : number.value);
    return HM_CELL_READ;
}

static hm_cell_outcome read_unusual_point(hm_interpreter *interpreter, const hm_text *cells,
                                          hm_role x, hm_role y, hm_row_values *row, hm_error *err)
{
    if (hm_cell_is_missing(cells[x]) && hm_cell_is_missing(cells[y]))
        return HM_CELL_READ;
    hm_point *point = next_point(row);
    bool has_x = !hm_cell_is_blank(cells[x]), has_y = !hm_cell_is_blank(cells[y]);
    hm_cell_outcome outcome = HM_CELL_READ;
    if (has_x)
        outcome = read_coordinate(interpreter, cells, x, "EW", &point->x, err);
    if (has_y && outcome == HM_CELL_READ)
        outcome = read_coordinate(interpreter, cells, y, "NS", &point->y, err);
    row->count += has_x && has_y;
    return outcome;
}

/* Adds the point to `row`, unless it is blank. */
static inline hm_cell_outcome read_point(hm_interpreter *interpreter, const hm_text *cells,
                                         hm_role x, hm_role y, hm_row_values *row, hm_error *err)
{
    hm_point *point = next_point(row);
    if (!interpreter->has_plain_numbers ||
        !hm_decimals_read_plain(&interpreter->decimals, cells[x], &point->x) ||
        !hm_decimals_read_plain(&interpreter->decimals, cells[y], &point->y))
        return read_unusual_point(interpreter, cells, x, y, row, err);
    row->count++;
    return HM_CELL_READ;
}

static hm_cell_outcome read_weight(hm_interpreter *interpreter, hm_text cell, double *weight,
                                   hm_error *err)
{
    const char *label = interpreter->labels[HM_ROLE_WEIGHT].text;
    hm_quantity number = {0};
    hm_cell_outcome outcome = HM_CELL_READ;
    if (!hm_decimals_read_plain(&interpreter->decimals, cell, &number.value))
        outcome = hm_decimals_read(&interpreter->decimals, cell, label, &number, err);
    *weight = number.value;
    if (outcome == HM_CELL_AMBIGUOUS ||
        (outcome == HM_CELL_READ && *weight > 0 && !number.is_angle))
        return outcome;
    return hm_cell_fail(err, HM_CELL_BAD,
                        "%s is \"%s\", but a weight must be a positive number (`weight` names "
                        "another column, or none)",
                        label, hm_cell_excerpt(cell).text);
}

static hm_cell_outcome read_attributes(hm_interpreter *interpreter, const hm_text *cells,
                                       hm_row_values *row, hm_error *err)
{
    hm_cell_outcome outcome = HM_CELL_READ;
    if (interpreter->times.has_any)
        outcome = hm_times_read(&interpreter->times, cells, &row->fix.time, err);
    if (outcome != HM_CELL_READ) {
        if (interpreter->needs_time)
            return outcome;
        hm_intake_note(interpreter->intake, true, "some curves are left without a time: %s",
                       err->message);
        row->fix.time = NAN;
    }
    if (hm_layout_has(&interpreter->layout, HM_ROLE_ID))
        row->fix.id = hm_without_formula_guard(cells[HM_ROLE_ID]);
    if (row->fix.id.size == 0 && interpreter->layout.has_points &&
        hm_layout_has(&interpreter->layout, HM_ROLE_ID) && !interpreter->layout.blank_is_no_id)
        return hm_cell_fail(err, HM_CELL_BAD,
                            "%s is empty, so the point belongs to no track (`id` names another "
                            "column, or none)",
                            interpreter->labels[HM_ROLE_ID].text);

    return hm_layout_has(&interpreter->layout, HM_ROLE_WEIGHT)
               ? read_weight(interpreter, cells[HM_ROLE_WEIGHT], &row->fix.weight, err)
               : HM_CELL_READ;
}

hm_cell_outcome hm_row_values_read(hm_interpreter *interpreter, const hm_text *cells,
                                   hm_row_values *row, hm_error *err)
{
    hm_cell_outcome outcome = HM_CELL_READ;
    if (hm_layout_has(&interpreter->layout, HM_ROLE_GEOMETRY))
        row->count = !hm_cell_is_missing(cells[HM_ROLE_GEOMETRY]);
    else
        outcome = read_point(interpreter, cells, HM_ROLE_X, HM_ROLE_Y, row, err);
    if (outcome == HM_CELL_READ && hm_layout_has(&interpreter->layout, HM_ROLE_X2))
        outcome = read_point(interpreter, cells, HM_ROLE_X2, HM_ROLE_Y2, row, err);
    return outcome == HM_CELL_READ && row->count ? read_attributes(interpreter, cells, row, err)
                                                 : outcome;
}
