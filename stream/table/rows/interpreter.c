#include "stream/table/rows/interpreter.h"

#include "stream/table/columns/names.h"
#include "stream/table/rows/zones.h"

#include "stream/table/rows/row_values.h"

#include <stdio.h>

static hm_curve curve_of(const hm_row_values *row, hm_line line)
{
    return (hm_curve){line, row->fix.weight, row->fix.time,
                      row->fix.id.data ? row->fix.id : hm_text_of("")};
}

/* Gives the intake the names of the columns that fill these roles, joined by +. */
static void describe(const hm_interpreter *interpreter, hm_column column, const hm_role *roles,
                     size_t count)
{
    char text[HM_ROLES * sizeof(hm_excerpt)];
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        if (hm_layout_has(&interpreter->layout, roles[i]))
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
    hm_name_key id = hm_name_key_of(hm_row_cell(names, layout->columns[HM_ROLE_ID]));
    interpreter->id_is_mmsi = hm_name_key_has(&id, "mmsi");
    interpreter->in_degrees = (options->force_units ? options->units : layout->units) == HM_LONLAT;
    interpreter->has_plain_numbers = !hm_layout_has(&interpreter->layout, HM_ROLE_X_HEMISPHERE) &&
                                     layout->units_per_degree == 0 && !layout->has_arc_minutes;
    interpreter->selectors[0] = hm_column_selector(names, layout->columns[HM_ROLE_ID]);
    interpreter->selectors[1] = hm_column_selector(names, layout->columns[HM_ROLE_OTHER_ID]);
    if (options->max_gap > 0 && !options->live &&
        (!layout->has_points || !interpreter->times.has_any || layout->time_is_rank))
        hm_intake_note(interpreter->intake, true,
                       "`max_gap` has no effect, as the points have no times of their own");
    if (hm_layout_has(&interpreter->layout, HM_ROLE_SPLIT) && !layout->has_points)
        hm_intake_note(interpreter->intake, true,
                       "`split_on` has no effect, as each row is a whole curve");
    if (hm_layout_has(&interpreter->layout, HM_ROLE_OTHER_ID) && !interpreter->conflicts &&
        !(interpreter->conflicts = HM_NEW(hm_id_conflicts, 1)))
        return hm_out_of_memory(err);
    /* A geometry may state its own units. */
    interpreter->declared.has_units = !hm_layout_has(&interpreter->layout, HM_ROLE_GEOMETRY);
    return interpreter->declared.has_units
               ? hm_intake_units(interpreter->intake, layout->units, false, err)
               : HM_OK;
}

static hm_status learn_decimals(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                                hm_error *err)
{
    static const hm_role NUMBERS[] = {HM_ROLE_X, HM_ROLE_Y, HM_ROLE_X2, HM_ROLE_Y2, HM_ROLE_WEIGHT};

    for (size_t i = 0; i < HM_COUNT_OF(NUMBERS); i++) {
        hm_text cell = cells[NUMBERS[i]];
        bool in_degrees = interpreter->in_degrees && !interpreter->layout.has_arc_minutes &&
                          NUMBERS[i] != HM_ROLE_WEIGHT;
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
static hm_status check_other_id(hm_interpreter *interpreter, hm_text id_cell, hm_text other_cell,
                                uint64_t line, hm_error *err)
{
    hm_id_conflicts *conflicts = interpreter->conflicts;
    hm_id_conflicts_add(conflicts, id_cell, other_cell);
    if (!conflicts->id_is_shared ||
        !(conflicts->pair_repeats || interpreter->layout.other_id_is_mover))
        return HM_OK;
    const char *id = interpreter->selectors[0].text, *other_id = interpreter->selectors[1].text;
    return hm_intake_fail(interpreter->intake, line, err,
                          "%s and %s divide the points in different ways; say what makes a track "
                          "with `id=%s`, `id=%s` or `id=%s+%s`",
                          interpreter->labels[HM_ROLE_ID].text,
                          interpreter->labels[HM_ROLE_OTHER_ID].text, id, other_id, other_id, id);
}

/* The role of the coordinate that says so, or HM_ROLES. A longitude of 181 is a valid one too. */
static hm_role marked_as_not_available(const hm_interpreter *interpreter, hm_point point)
{
    if (point.y == HM_AIS_NO_LATITUDE && interpreter->in_degrees)
        return hm_layout_has(&interpreter->layout, HM_ROLE_Y) ? HM_ROLE_Y : HM_ROLE_GEOMETRY;
    if (point.x == HM_AIS_NO_LONGITUDE && interpreter->in_degrees && interpreter->id_is_mmsi)
        return hm_layout_has(&interpreter->layout, HM_ROLE_X) ? HM_ROLE_X : HM_ROLE_GEOMETRY;
    return HM_ROLES;
}

static hm_status exclude(hm_interpreter *interpreter, hm_exclusion kind, const hm_text *cells,
                         hm_role role, uint64_t line)
{
    hm_exclude(&interpreter->exclusions, interpreter->intake, kind, interpreter->labels[role].text,
               cells[role], line);
    return HM_OK;
}

static inline hm_status deliver_fix(hm_interpreter *interpreter, const hm_text *cells, hm_fix *fix,
                                    uint64_t line, hm_error *err)
{
    hm_role mark = marked_as_not_available(interpreter, fix->point);
    if (mark != HM_ROLES)
        return exclude(interpreter, HM_EXCLUDED_WITHOUT_POSITION, cells, mark, line);
    if (hm_layout_has(&interpreter->layout, HM_ROLE_SPLIT))
        fix->split = hm_split_hash(cells[HM_ROLE_SPLIT]);
    if (interpreter->layout.watched_count)
        hm_break_finder_add(&interpreter->breaks, fix->point, fix->time);
    return interpreter->take_fix ? interpreter->take_fix(interpreter->context, fix, line, err)
                                 : hm_intake_fix(interpreter->intake, fix, line, err);
}

static hm_status deliver_geometry(hm_interpreter *interpreter, hm_row_values *row,
                                  const hm_text *cells, uint64_t line, hm_error *err)
{
    hm_geometry *geometry = &interpreter->geometry.geometry;
    hm_error cause;
    hm_text cell = hm_cell_trim(cells[HM_ROLE_GEOMETRY]);
    hm_status status =
        hm_cell_geometry_read(&interpreter->geometry, cell, &interpreter->layout.notation, &cause);
    if (status == HM_ERR_DATA)
        return hm_intake_bad(interpreter->intake, line, err, "%s is \"%s\": %s",
                             interpreter->labels[HM_ROLE_GEOMETRY].text, hm_cell_excerpt(cell).text,
                             cause.message);
    if (status != HM_OK)
        return hm_fail(err, status, "%s", cause.message);
    HM_TRY(hm_geometry_declare(geometry, &interpreter->declared, interpreter->layout.units,
                               interpreter->intake, line, err));
    if (interpreter->layout.has_points && geometry->vertex_count == 1) {
        hm_geometry_remark(geometry, interpreter->intake);
        row->fix.point = geometry->vertices[0];
        return deliver_fix(interpreter, cells, &row->fix, line, err);
    }
    hm_curve attributes = curve_of(row, (hm_line){NULL, 0});
    return hm_geometry_deliver(geometry, &attributes, interpreter->intake, line, err);
}

/* Checks the zone and the other id, and completes the id. */
static inline hm_status apply_companions(hm_interpreter *interpreter, const hm_text *cells,
                                         hm_text *id, uint64_t line, hm_error *err)
{
    if (cells[HM_ROLE_ZONE].size)
        HM_TRY(hm_zone_check(interpreter->intake, &interpreter->layout,
                             interpreter->labels[HM_ROLE_ZONE].text, cells[HM_ROLE_ZONE], line,
                             err));
    if (cells[HM_ROLE_OTHER_ID].size)
        HM_TRY(check_other_id(interpreter, *id, cells[HM_ROLE_OTHER_ID], line, err));
    return hm_layout_has(&interpreter->layout, HM_ROLE_ID_PART)
               ? join_id(interpreter, cells[HM_ROLE_ID_PART], id, err)
               : HM_OK;
}

static hm_status deliver(hm_interpreter *interpreter, const hm_text *cells, hm_row_values *row,
                         uint64_t line, hm_error *err)
{
    if (hm_layout_has(&interpreter->layout, HM_ROLE_ID) && interpreter->layout.has_points &&
        hm_is_no_id(cells[HM_ROLE_ID], interpreter->layout.minus_one_is_no_id))
        return exclude(interpreter, HM_EXCLUDED_WITHOUT_TRACK, cells, HM_ROLE_ID, line);
    HM_TRY(apply_companions(interpreter, cells, &row->fix.id, line, err));
    if (hm_layout_has(&interpreter->layout, HM_ROLE_GEOMETRY))
        return deliver_geometry(interpreter, row, cells, line, err);
    if (interpreter->layout.has_points)
        return deliver_fix(interpreter, cells, &row->fix, line, err);
    if (row->count == 1)
        hm_intake_note(interpreter->intake, true,
                       "a segment with a blank end is read as a point, first on line %llu",
                       (unsigned long long)line);
    hm_point ends[] = {row->fix.point, row->far_end};
    hm_curve segment = curve_of(row, (hm_line){ends, row->count});
    return hm_intake_curve(interpreter->intake, &segment, NULL, line, err);
}

/* False for a row that is marked as wrong, whatever else it holds. */
static inline bool admit(hm_interpreter *interpreter, const hm_text *cells, hm_row_place place)
{
    hm_role mark = hm_layout_has(&interpreter->layout, HM_ROLE_VALID)
                       ? hm_marked_as_wrong(&interpreter->layout, cells)
                       : HM_ROLES;
    if (mark != HM_ROLES)
        exclude(interpreter, HM_EXCLUDED_AS_WRONG, cells, mark, place.line);
    else if (!interpreter->take_fix)
        hm_intake_set_row(interpreter->intake, place.row);
    return mark == HM_ROLES;
}

hm_status hm_interpreter_take_fix(hm_interpreter *interpreter, const hm_fix *fix,
                                  const hm_text *cells, hm_row_place place, hm_error *err)
{
    if (!admit(interpreter, cells, place))
        return HM_OK;
    hm_fix whole = *fix;
    HM_TRY(apply_companions(interpreter, cells, &whole.id, place.line, err));
    return hm_intake_fix(interpreter->intake, &whole, place.line, err);
}

hm_status hm_interpreter_take(hm_interpreter *interpreter, const hm_text *cells, hm_row_place place,
                              bool *ambiguous, hm_error *err)
{
    uint64_t line = place.line;
    *ambiguous = false;
    if (!admit(interpreter, cells, place))
        return HM_OK;
    if (!interpreter->decimals.known)
        HM_TRY(learn_decimals(interpreter, cells, line, err));
    hm_row_values row = {
        .fix = {.time = NAN, .weight = 1, .time_is_rank = interpreter->layout.time_is_rank}};
    hm_cell_outcome outcome = hm_row_values_read(interpreter, cells, &row, err);
    *ambiguous = outcome == HM_CELL_AMBIGUOUS;
    if (outcome == HM_CELL_BAD) {
        hm_error cause = *err;
        return hm_intake_bad(interpreter->intake, line, err, "%s", cause.message);
    }
    if (outcome == HM_CELL_READ && row.count == 0)
        hm_intake_skip(interpreter->intake, HM_SKIP_NO_COORDINATES, line);
    return *ambiguous || row.count == 0 ? HM_OK : deliver(interpreter, cells, &row, line, err);
}

void hm_interpreter_end(const hm_interpreter *interpreter)
{
    const hm_decimals *decimals = &interpreter->decimals;
    const hm_times *times = &interpreter->times;
    if (times->had_time && times->had_blank && interpreter->layout.has_points)
        hm_intake_note(
            interpreter->intake, true,
            "some points have no time; each stays after the row of its track that it follows");
    if (decimals->assumed == '.' && !decimals->known)
        hm_intake_note(interpreter->intake, true,
                       "numbers such as 1.234 were read with a decimal point; if the point marks "
                       "thousands, give `decimal=comma`");
    hm_exclusions_report(&interpreter->exclusions, interpreter->intake);
}

void hm_interpreter_free(hm_interpreter *interpreter)
{
    hm_cell_geometry_free(&interpreter->geometry);
    hm_bytes_free(&interpreter->joined_id);
    free(interpreter->conflicts);
}
