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

static bool names_position(hm_text name)
{
    hm_name_key key = hm_name_key_of(name);
    return hm_name_is_geometry(name) || hm_name_key_rank(&key, POSITIONS);
}

static hm_json_traits traits_of(hm_text name)
{
    hm_name_key key = hm_name_key_of(name);
    return (hm_json_traits){.id_kind = hm_name_id_kind(name),
                            .time_rank = hm_name_key_rank(&key, TIMES),
                            .is_position = names_position(name),
                            .is_extent = hm_name_key_starts_with(&key, EXTENTS) ||
                                         hm_name_key_rank(&key, EXTENTS),
                            .is_header = hm_name_key_rank(&key, HEADERS),
                            .has_strokes = hm_name_key_rank(&key, "drawing")};
}

static hm_json_shape find_shape(const hm_json_shapes *shapes, const hm_json_record *record,
                                const hm_reader_options *options)
{
    hm_text names[HM_JSON_MAX_COLUMNS];
    hm_json_shape shape = {record->signature, HM_NO_COLUMN, HM_NO_COLUMN, true, false, false};
    for (size_t i = 0; i < record->count; i++) {
        names[i] = hm_json_record_has(record, i) ? record->names[i] : hm_text_of("");
        if (names[i].size > 0 && shapes->traits[i].is_header)
            shape.header = i;
    }
    hm_row present = {names, record->count};
    shape.coordinates = hm_header_coordinate_column(options, present);
    hm_axis_name axis;
    bool has_axis_name = hm_name_is_axis(hm_row_cell(present, shape.coordinates), &axis);
    shape.is_axis = !hm_json_named(options, HM_COLUMN_GEOMETRY) &&
                    (has_axis_name || hm_json_named(options, HM_COLUMN_X));
    hm_pair_kind kind = has_axis_name ? hm_pair_kind_of(&axis.rest) : HM_PAIR_PLAIN;
    shape.is_end = kind == HM_PAIR_START || kind == HM_PAIR_END;
    return shape;
}

hm_json_shape hm_json_shape_of(hm_json_shapes *shapes, const hm_json_record *record,
                               const hm_reader_options *options)
{
    for (; shapes->count < record->count; shapes->count++)
        shapes->traits[shapes->count] = traits_of(record->names[shapes->count]);
    hm_json_shape *shape = &shapes->recent[record->signature % HM_JSON_KNOWN_SHAPES];
    if (!shape->is_known || shape->signature != record->signature)
        *shape = find_shape(shapes, record, options);
    return *shape;
}

bool hm_json_is_parallel(const hm_json_shape *shape, hm_row row)
{
    hm_text cell = hm_row_cell(row, shape->coordinates);
    if (!hm_json_is_array(cell))
        return false;
    /* A geometry's own array holds numbers, though perhaps in quotes. */
    return shape->is_axis || (cell.size > 2 && cell.data[1] == '"' && hm_is_letter(cell.data[2]));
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
