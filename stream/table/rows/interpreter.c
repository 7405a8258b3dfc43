#include "stream/table/rows/interpreter.h"

#include "stream/gis/json_geometry.h"
#include "stream/gis/wkt_scanner.h"
#include "stream/text/formula.h"

#include <stdio.h>

/* A row, once read. It is built in place, as copying what was just stored stalls a processor. */
typedef struct {
    hm_fix fix;
    hm_point far_end;
    size_t count; /* of its points */
} record;

static hm_point *next_point(record *row)
{
    return row->count ? &row->far_end : &row->fix.point;
}

static hm_curve curve_of(const record *row, hm_line line)
{
    return (hm_curve){line, row->fix.weight, row->fix.time,
                      row->fix.id.data ? row->fix.id : hm_text_of("")};
}

static bool has(const hm_interpreter *interpreter, hm_role role)
{
    return hm_layout_has(&interpreter->layout, role);
}

/* Gives the intake the names of the columns that fill these roles, joined by +. */
static void describe(const hm_interpreter *interpreter, hm_column column, const hm_role *roles,
                     size_t count)
{
    char text[HM_ROLES * sizeof(hm_excerpt)];
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        if (has(interpreter, roles[i]))
            size += (size_t)snprintf(text + size, sizeof text - size, "%s%s", size ? "+" : "",
                                     interpreter->labels[roles[i]].text);
    if (size)
        hm_intake_set_column(interpreter->intake, column, (hm_text){text, size});
}

hm_status hm_interpreter_start(hm_interpreter *interpreter, const hm_layout *layout, hm_row names,
                               hm_error *err)
{
    static const hm_role OF_ID[] = {HM_ROLE_ID, HM_ROLE_ID_PART};
    static const hm_role OF_TIME[] = {HM_ROLE_DATE, HM_ROLE_YEAR,   HM_ROLE_MONTH,  HM_ROLE_DAY,
                                      HM_ROLE_HOUR, HM_ROLE_MINUTE, HM_ROLE_SECOND, HM_ROLE_TIME};
    interpreter->layout = *layout;
    for (hm_role role = 0; role < HM_ROLES; role++)
        interpreter->labels[role] = hm_column_label(names, layout->columns[role]);
    for (hm_role role = 0; role < HM_NAMED_ROLES; role++)
        describe(interpreter, (hm_column)role, &role, 1);
    describe(interpreter, HM_COLUMN_ID, OF_ID, HM_COUNT_OF(OF_ID));
    describe(interpreter, HM_COLUMN_TIME, OF_TIME, HM_COUNT_OF(OF_TIME));

    interpreter->times = hm_times_start(interpreter->intake, layout, names);
    interpreter->needs_time = layout->has_points || interpreter->times.was_named;
    const hm_reader_options *options = hm_intake_options(interpreter->intake);
    if (options->max_gap > 0 && !options->live &&
        (!layout->has_points || !interpreter->times.has_any || layout->time_is_rank))
        hm_intake_note(interpreter->intake, true,
                       "`max_gap` has no effect, as the points have no times of their own");
    if (has(interpreter, HM_ROLE_OTHER_ID) && !interpreter->conflicts &&
        !(interpreter->conflicts = HM_NEW(hm_id_conflicts, 1)))
        return hm_out_of_memory(err);
    /* A geometry may state its own units. */
    interpreter->declared.has_units = !has(interpreter, HM_ROLE_GEOMETRY);
    return interpreter->declared.has_units
               ? hm_intake_units(interpreter->intake, layout->units, false, err)
               : HM_OK;
}

static hm_status learn_decimals(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                                hm_error *err)
{
    static const hm_role NUMBERS[] = {HM_ROLE_X, HM_ROLE_Y, HM_ROLE_X2, HM_ROLE_Y2, HM_ROLE_WEIGHT};
    const hm_reader_options *options = hm_intake_options(interpreter->intake);
    hm_units units = options->force_units ? options->units : interpreter->layout.units;
    for (size_t i = 0; i < HM_COUNT_OF(NUMBERS); i++) {
        hm_text cell = cells[NUMBERS[i]];
        bool in_degrees = units == HM_LONLAT && NUMBERS[i] != HM_ROLE_WEIGHT;
        if (cell.size && !hm_cell_is_integer(cell) &&
            !hm_decimals_learn(&interpreter->decimals, cell, in_degrees))
            return hm_intake_fail(interpreter->intake, line, err,
                                  "%s is \"%s\", which shows that earlier numbers were read with "
                                  "the wrong decimal mark; give it with `decimal`",
                                  interpreter->labels[NUMBERS[i]].text, hm_cell_excerpt(cell).text);
    }
    return HM_OK;
}

hm_status hm_interpreter_learn(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                               hm_error *err)
{
    hm_times_learn(&interpreter->times, cells);
    return learn_decimals(interpreter, cells, line, err);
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
    *value = is_negative ? -fabs(number.value) : number.value;
    return HM_CELL_READ;
}

static hm_cell_outcome read_unusual_point(hm_interpreter *interpreter, const hm_text *cells,
                                          hm_role x, hm_role y, record *row, hm_error *err)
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
                                         hm_role x, hm_role y, record *row, hm_error *err)
{
    hm_point *point = next_point(row);
    if (has(interpreter, HM_ROLE_X_HEMISPHERE) ||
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
                                       record *row, hm_error *err)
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
    if (has(interpreter, HM_ROLE_ID))
        row->fix.id = hm_without_formula_guard(cells[HM_ROLE_ID]);
    if (row->fix.id.size == 0 && interpreter->layout.has_points && has(interpreter, HM_ROLE_ID))
        return hm_cell_fail(err, HM_CELL_BAD,
                            "%s is empty, so the point belongs to no track (`id` names another "
                            "column, or none)",
                            interpreter->labels[HM_ROLE_ID].text);

    return has(interpreter, HM_ROLE_WEIGHT)
               ? read_weight(interpreter, cells[HM_ROLE_WEIGHT], &row->fix.weight, err)
               : HM_CELL_READ;
}

static hm_cell_outcome read_row(hm_interpreter *interpreter, const hm_text *cells, record *row,
                                hm_error *err)
{
    hm_cell_outcome outcome = HM_CELL_READ;
    if (has(interpreter, HM_ROLE_GEOMETRY))
        row->count = !hm_cell_is_missing(cells[HM_ROLE_GEOMETRY]);
    else
        outcome = read_point(interpreter, cells, HM_ROLE_X, HM_ROLE_Y, row, err);
    if (outcome == HM_CELL_READ && has(interpreter, HM_ROLE_X2))
        outcome = read_point(interpreter, cells, HM_ROLE_X2, HM_ROLE_Y2, row, err);
    return outcome == HM_CELL_READ && row->count ? read_attributes(interpreter, cells, row, err)
                                                 : outcome;
}

static hm_status join_id(hm_interpreter *interpreter, hm_text part, hm_text *id, hm_error *err)
{
    hm_bytes *joined = &interpreter->joined_id;
    joined->size = 0;
    HM_TRY(hm_bytes_append(joined, id->data, id->size, err));
    HM_TRY(hm_bytes_append(joined, "/", 1, err));
    HM_TRY(hm_bytes_append(joined, part.data, part.size, err));
    *id = (hm_text){joined->data, joined->size};
    return HM_OK;
}

/* Each vehicle may number its own trips, and a column named id may tell a route's tracks apart. */
static hm_status check_other_id(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                                hm_error *err)
{
    hm_id_conflicts *conflicts = interpreter->conflicts;
    hm_id_conflicts_add(conflicts, cells[HM_ROLE_ID], cells[HM_ROLE_OTHER_ID]);
    if (!conflicts->id_is_shared ||
        !(conflicts->pair_repeats || interpreter->layout.other_id_is_mover))
        return HM_OK;
    const char *id = interpreter->labels[HM_ROLE_ID].text;
    const char *other_id = interpreter->labels[HM_ROLE_OTHER_ID].text;
    return hm_intake_fail(interpreter->intake, line, err,
                          "%s and %s divide the points in different ways; say what makes a track "
                          "with `id=%s`, `id=%s` or `id=%s+%s`",
                          id, other_id, id, other_id, other_id, id);
}

static hm_status deliver_geometry(hm_interpreter *interpreter, record *row, hm_text cell,
                                  uint64_t line, hm_error *err)
{
    hm_geometry *geometry = &interpreter->geometry;
    hm_error cause;
    cell = hm_cell_trim(cell);
    bool is_json = cell.data[0] == '[' || cell.data[0] == '{';
    hm_status status = (is_json ? hm_json_geometry_read : hm_wkt_read)(cell, geometry, &cause);
    if (status == HM_ERR_DATA)
        return hm_intake_bad(interpreter->intake, line, err, "%s is \"%s\": %s",
                             interpreter->labels[HM_ROLE_GEOMETRY].text, hm_cell_excerpt(cell).text,
                             cause.message);
    if (status != HM_OK)
        return hm_fail(err, status, "%s", cause.message);
    for (size_t i = 0; interpreter->layout.latitude_first && i < geometry->vertex_count; i++)
        geometry->vertices[i] = (hm_point){geometry->vertices[i].y, geometry->vertices[i].x};
    HM_TRY(hm_geometry_declare(geometry, &interpreter->declared, interpreter->layout.units,
                               interpreter->intake, line, err));
    if (interpreter->layout.has_points && geometry->vertex_count == 1) {
        hm_geometry_remark(geometry, interpreter->intake);
        row->fix.point = geometry->vertices[0];
        return hm_intake_fix(interpreter->intake, &row->fix, line, err);
    }
    hm_curve attributes = curve_of(row, (hm_line){NULL, 0});
    return hm_geometry_deliver(geometry, &attributes, interpreter->intake, line, err);
}

static hm_status deliver(hm_interpreter *interpreter, const hm_text *cells, record *row,
                         uint64_t line, hm_error *err)
{
    if (has(interpreter, HM_ROLE_ID_PART))
        HM_TRY(join_id(interpreter, cells[HM_ROLE_ID_PART], &row->fix.id, err));
    if (cells[HM_ROLE_OTHER_ID].size)
        HM_TRY(check_other_id(interpreter, cells, line, err));
    if (has(interpreter, HM_ROLE_GEOMETRY))
        return deliver_geometry(interpreter, row, cells[HM_ROLE_GEOMETRY], line, err);
    if (interpreter->layout.has_points)
        return hm_intake_fix(interpreter->intake, &row->fix, line, err);
    if (row->count == 1)
        hm_intake_note(interpreter->intake, true,
                       "a segment with a blank end is read as a point, first on line %llu",
                       (unsigned long long)line);
    hm_point ends[] = {row->fix.point, row->far_end};
    hm_curve segment = curve_of(row, (hm_line){ends, row->count});
    return hm_intake_curve(interpreter->intake, &segment, NULL, line, err);
}

hm_status hm_interpreter_take(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                              bool *ambiguous, hm_error *err)
{
    if (!interpreter->decimals.known)
        HM_TRY(learn_decimals(interpreter, cells, line, err));
    record row = {
        .fix = {.time = NAN, .weight = 1, .time_is_rank = interpreter->layout.time_is_rank}};
    hm_cell_outcome outcome = read_row(interpreter, cells, &row, err);
    *ambiguous = outcome == HM_CELL_AMBIGUOUS;
    if (outcome == HM_CELL_BAD) {
        hm_error cause = *err;
        return hm_intake_bad(interpreter->intake, line, err, "%s", cause.message);
    }
    if (outcome == HM_CELL_READ && row.count == 0)
        hm_intake_skip(interpreter->intake, HM_SKIP_NO_COORDINATES, line);
    return *ambiguous || row.count == 0 ? HM_OK : deliver(interpreter, cells, &row, line, err);
}

void hm_interpreter_free(hm_interpreter *interpreter)
{
    hm_geometry_free(&interpreter->geometry);
    hm_bytes_free(&interpreter->joined_id);
    free(interpreter->conflicts);
}
