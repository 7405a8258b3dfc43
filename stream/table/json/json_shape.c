#include "stream/table/json/json_shape.h"

#include "stream/table/cells/geometry_cell.h"
#include "stream/table/columns/guess.h"
#include "stream/table/json/json_arrays.h"

static const char POSITIONS[] = "position pos location loc point xy lonlat lnglat latlon latlng "
                                "latlong geo";
static const char EXTENTS[] = "bounds bbox boundingbox extent viewport center centre centroid min "
                              "max northeast southwest";
static const char HEADERS[] = "columns columnnames fields header headers keys";
static const char TIMES[] = "timestamp datetime time t ts now endtime starttime startdate date";

const char *hm_json_named(const hm_reader_options *options, hm_column column)
{
    const char *name = options->columns[column];
    return name && strcmp(name, "none") != 0 ? name : NULL;
}

hm_text hm_json_unwrapped(hm_text name)
{
    const char *dot = memrchr(name.data, '.', name.size);
    return dot && hm_text_rank(hm_text_between(dot + 1, name.data + name.size), "data values")
               ? hm_text_between(name.data, dot)
               : name;
}

static bool names_position(hm_text name)
{
    hm_name_key key = hm_name_key_of(name);
    return hm_name_is_geometry(name) || hm_name_key_rank(&key, POSITIONS);
}

static hm_json_traits traits_of(hm_text name)
{
    hm_name_key key = hm_name_key_of(name);
    hm_name_key unwrapped = hm_name_key_of(hm_json_unwrapped(name));
    return (hm_json_traits){
        .id_kind = hm_name_id_kind(name),
        .time_rank = hm_name_key_rank(&key, TIMES),
        .is_position = names_position(hm_json_unwrapped(name)),
        .is_times = hm_name_key_rank(&unwrapped, "time times timestamp timestamps datetimes t ts"),
        .is_extent = hm_name_key_starts_with(&key, EXTENTS) || hm_name_key_rank(&key, EXTENTS),
        .is_header = hm_name_key_rank(&key, HEADERS),
        .has_strokes = hm_name_key_rank(&key, "drawing")};
}

/* Among the members that are arrays, or among the others. */
static size_t find_coordinates(const hm_json_record *record, bool in_arrays,
                               const hm_reader_options *options)
{
    hm_text names[HM_JSON_MAX_COLUMNS];
    for (size_t i = 0; i < record->count; i++) {
        bool counts =
            hm_json_record_has(record, i) && hm_json_is_array(record->cells[i]) == in_arrays;
        names[i] = counts ? record->names[i] : hm_text_of("");
    }
    return hm_header_coordinate_column(options, (hm_row){names, record->count});
}

static hm_json_shape find_shape(const hm_json_shapes *shapes, const hm_json_record *record,
                                const hm_reader_options *options)
{
    hm_json_shape shape = {.signature = record->signature,
                           .coordinates = find_coordinates(record, false, options),
                           .arrays = find_coordinates(record, true, options),
                           .times = HM_NO_COLUMN,
                           .header = HM_NO_COLUMN,
                           .is_known = true};
    const char *time = hm_json_named(options, HM_COLUMN_TIME);
    for (size_t i = 0; i < record->count; i++) {
        if (!hm_json_is_array(record->cells[i]))
            continue;
        if (shapes->traits[i].is_header)
            shape.header = i;
        if (time ? hm_json_path_is(record->names[i], hm_text_of(time)) : shapes->traits[i].is_times)
            shape.times = i;
    }
    hm_row names = hm_json_record_names(record);
    hm_axis_name axis;
    shape.is_axis =
        shape.arrays != HM_NO_COLUMN && !hm_json_named(options, HM_COLUMN_GEOMETRY) &&
        (hm_json_named(options, HM_COLUMN_X) || hm_name_is_axis(names.cells[shape.arrays], &axis));
    if (hm_name_is_axis(hm_row_cell(names, shape.coordinates), &axis)) {
        hm_pair_kind kind = hm_pair_kind_of(&axis.rest);
        shape.is_end = kind == HM_PAIR_START || kind == HM_PAIR_END;
    }
    return shape;
}

hm_json_traits *hm_json_traits_of(hm_json_shapes *shapes, const hm_json_record *record,
                                  size_t column)
{
    for (; shapes->count < record->count; shapes->count++)
        shapes->traits[shapes->count] = traits_of(record->names[shapes->count]);
    return &shapes->traits[column];
}

hm_json_shape hm_json_shape_of(hm_json_shapes *shapes, const hm_json_record *record,
                               const hm_reader_options *options)
{
    hm_json_traits_of(shapes, record, 0);
    hm_json_shape *shape = &shapes->recent[record->signature % HM_JSON_KNOWN_SHAPES];
    if (!shape->is_known || shape->signature != record->signature)
        *shape = find_shape(shapes, record, options);
    return *shape;
}

static bool is_line(hm_text cell)
{
    return hm_text_starts_like(cell, hm_text_of("[[")) && cell.size > 2 && cell.data[2] != '[';
}

/* A line beside its times stays a geometry, unless they are of use or would pass for its own. */
static size_t find_timed_line(const hm_json_shapes *shapes, const hm_json_shape *shape,
                              const hm_json_record *record, const hm_reader_options *options)
{
    bool wants_times = options->columns[HM_COLUMN_TIME] || options->max_gap > 0 ||
                       options->stop > 0 || options->max_speed > 0 ||
                       shapes->traits[shape->times].time_rank > 0;
    const char *named = hm_json_named(options, HM_COLUMN_GEOMETRY);
    size_t found = HM_NO_COLUMN, lines = 0;
    for (size_t i = 0; i < record->count; i++) {
        hm_text name = record->names[i];
        if (is_line(record->cells[i]) && (!named || hm_json_path_is(name, hm_text_of(named))) &&
            (wants_times || hm_json_unwrapped(name).size < name.size)) {
            found = i;
            lines++;
        }
    }
    return lines == 1 && hm_json_item_count(hm_json_items(record->cells[found])) ==
                             hm_json_item_count(hm_json_items(record->cells[shape->times]))
               ? found
               : HM_NO_COLUMN;
}

size_t hm_json_parallel_column(const hm_json_shapes *shapes, const hm_json_shape *shape,
                               const hm_json_record *record, const hm_reader_options *options)
{
    hm_text cell = hm_row_cell((hm_row){record->cells, record->count}, shape->arrays);
    /* A geometry's own array holds numbers, though perhaps in quotes. */
    if (hm_json_is_array(cell) &&
        (shape->is_axis || (cell.size > 2 && cell.data[1] == '"' && hm_is_letter(cell.data[2]))))
        return shape->arrays;
    return shape->times == HM_NO_COLUMN ? HM_NO_COLUMN
                                        : find_timed_line(shapes, shape, record, options);
}

bool hm_json_is_keyed_lines(const hm_json_shapes *shapes, const hm_json_record *record)
{
    size_t lines = 0;
    for (size_t i = 0; i < record->count; i++) {
        const hm_json_traits *traits = &shapes->traits[i];
        if (!hm_json_record_has(record, i))
            continue;
        if (!is_line(record->cells[i]) || traits->is_position || traits->is_extent)
            return false;
        lines++;
    }
    return lines > 1;
}

size_t hm_json_rows_under_header(const hm_json_shape *shape, hm_row row,
                                 const hm_reader_options *options)
{
    hm_text names[HM_JSON_MAX_COLUMNS], items = hm_json_items(hm_row_cell(row, shape->header));
    size_t count = 0;
    while (items.size > 0 && count < HM_JSON_MAX_COLUMNS) {
        hm_text item = hm_json_take_item(&items);
        if (item.size < 2 || *item.data != '"')
            return HM_NO_COLUMN;
        names[count++] = (hm_text){item.data + 1, item.size - 2};
    }
    if (count == 0 || hm_header_coordinate_column(options, (hm_row){names, count}) == HM_NO_COLUMN)
        return HM_NO_COLUMN;
    for (size_t i = 0; i < row.count; i++) {
        hm_text rows = hm_json_items(row.cells[i]);
        if (hm_json_item_count(hm_json_items(hm_json_take_item(&rows))) == count)
            return i;
    }
    return HM_NO_COLUMN;
}

static bool has_comma(hm_text cell)
{
    return memchr(cell.data, ',', cell.size) != NULL;
}

bool hm_json_cell_is_place(hm_text name, hm_text cell)
{
    return hm_cell_is_geometry(cell) || hm_cell_is_point(cell) ||
           hm_cell_is_untagged_geometry(cell) || (has_comma(cell) && names_position(name));
}

hm_json_position hm_json_position_of(const hm_json_shapes *shapes, const hm_json_shape *shape,
                                     const hm_json_record *record, const hm_reader_options *options)
{
    hm_row row = {record->cells, record->count};
    const char *named = hm_json_named(options, HM_COLUMN_GEOMETRY);
    named = named ? named : hm_json_named(options, HM_COLUMN_X);
    size_t column = named ? hm_json_record_find(record, hm_text_of(named)) : HM_NO_COLUMN;
    if (column != HM_NO_COLUMN)
        return hm_cell_is_blank(row.cells[column]) ? HM_POSITION_NONE : HM_POSITION_OWN;
    hm_json_position best = HM_POSITION_NONE;
    if (!hm_cell_is_blank(hm_row_cell(row, shape->coordinates)))
        best = named || shape->is_end || shapes->traits[shape->coordinates].is_extent
                   ? HM_POSITION_OUTLINE
                   : HM_POSITION_OWN;
    for (size_t i = 0; i < row.count && best != HM_POSITION_OWN; i++) {
        const hm_json_traits *traits = &shapes->traits[i];
        hm_text cell = row.cells[i];
        if (hm_cell_is_geometry(cell) || (traits->is_position && has_comma(cell)))
            best = named || traits->is_extent ? HM_POSITION_OUTLINE : HM_POSITION_OWN;
    }
    return best;
}

/* The bytes of the keys that two paths start with alike. */
static size_t shared_keys(hm_text a, hm_text b)
{
    size_t shared = 0;
    for (size_t i = 0; i < a.size && i < b.size && a.data[i] == b.data[i]; i++)
        shared = a.data[i] == '.' ? i + 1 : shared;
    return shared;
}

/* The member of the lowest rank above 0, among those nearest to the list. Where a record has
 * several lists, a member in a branch that doesn't hold this one may belong to another. */
static size_t find_nearest(const hm_json_shapes *shapes, const hm_json_record *record, hm_text path,
                           int (*rank_of)(const hm_json_traits *traits))
{
    size_t best = HM_NO_COLUMN, best_shared = 0;
    for (size_t i = 0; i < record->count; i++) {
        int rank = rank_of(&shapes->traits[i]);
        hm_text name = record->names[i], cell = record->cells[i];
        if (rank == 0 || cell.size == 0 || hm_json_is_array(cell))
            continue;
        size_t shared = shared_keys(name, path);
        if (record->lists.paths_differ && memchr(name.data + shared, '.', name.size - shared))
            continue;
        if (best == HM_NO_COLUMN || shared > best_shared ||
            (shared == best_shared && rank < rank_of(&shapes->traits[best]))) {
            best = i;
            best_shared = shared;
        }
    }
    return best;
}

static int label_rank(const hm_json_traits *traits)
{
    return traits->id_kind == HM_ID_NONE   ? 0
           : traits->id_kind == HM_ID_BARE ? 1
                                           : 2 + (int)traits->id_kind;
}

static int time_rank(const hm_json_traits *traits)
{
    return traits->time_rank;
}

size_t hm_json_find_label(const hm_json_shapes *shapes, const hm_json_record *record, hm_text path)
{
    return find_nearest(shapes, record, path, label_rank);
}

size_t hm_json_find_time(const hm_json_shapes *shapes, const hm_json_record *record, hm_text path)
{
    return find_nearest(shapes, record, path, time_rank);
}
