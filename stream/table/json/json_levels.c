#include "stream/table/json/json_levels.h"

#include "stream/table/json/json_arrays.h"
#include "stream/text/timestamp.h"

/* The member beside the list, as trips.a.name is for trips.a.points, or else any of that name. */
static size_t find_beside(const hm_json_record *record, hm_text path, hm_text name)
{
    while (path.size > 0 && path.data[path.size - 1] != '.')
        path.size--;
    for (size_t i = 0; i < record->count && path.size > 0; i++)
        if (record->names[i].size == path.size + name.size && hm_json_record_has(record, i) &&
            hm_text_starts_like(record->names[i], path) && hm_json_path_is(record->names[i], name))
            return i;
    return hm_json_record_find(record, name);
}

static hm_status inherit(hm_json_level *level, hm_text name, hm_error *err)
{
    hm_json_record *record = &level->record;
    if (hm_json_record_find(record, name) != HM_NO_COLUMN)
        return HM_OK;
    for (const hm_json_level *at = level; at->outer; at = at->outer) {
        const hm_json_record *outer = &at->outer->record;
        size_t column = find_beside(outer, at->path, name);
        if (column == HM_NO_COLUMN || hm_json_is_array(outer->cells[column]))
            continue;
        HM_TRY(hm_json_record_put(record, name, outer->cells[column], err));
        if (record->column != HM_NO_COLUMN)
            hm_json_traits_of(&level->shapes, record, record->column)->is_inherited = true;
        break;
    }
    return HM_OK;
}

hm_status hm_json_level_inherit(hm_json_level *level, const hm_reader_options *options,
                                hm_error *err)
{
    static const hm_column INHERITED[] = {HM_COLUMN_ID, HM_COLUMN_TIME, HM_COLUMN_WEIGHT,
                                          HM_COLUMN_SPLIT};
    if (!options->columns[HM_COLUMN_WEIGHT])
        HM_TRY(inherit(level, hm_text_of("weight"), err));
    for (size_t i = 0; i < HM_COUNT_OF(INHERITED); i++)
        for (const char *name = hm_json_named(options, INHERITED[i]); name && *name;) {
            size_t size = strcspn(name, "+"); /* as in bus+trip */
            HM_TRY(inherit(level, (hm_text){name, size}, err));
            name += size + (name[size] == '+');
        }
    return HM_OK;
}

hm_text hm_json_level_label(const hm_json_level *level, bool *is_near)
{
    for (*is_near = true; level->outer; level = level->outer, *is_near = false) {
        const hm_json_record *outer = &level->outer->record;
        size_t column = hm_json_find_label(&level->outer->shapes, outer, level->path);
        if (column == HM_NO_COLUMN)
            column = hm_json_record_find(outer, hm_text_of(HM_JSON_KEY_MEMBER));
        if (column != HM_NO_COLUMN)
            return outer->cells[column];
    }
    return (hm_text){0};
}

double hm_json_level_time(const hm_json_level *level, hm_date_order order)
{
    for (; level->outer; level = level->outer) {
        const hm_json_record *outer = &level->outer->record;
        size_t column = hm_json_find_time(&level->outer->shapes, outer, level->path);
        double time;
        if (column != HM_NO_COLUMN &&
            hm_timestamp_parse(outer->cells[column], order, &time) == HM_TIMESTAMP_OK)
            return time;
    }
    return NAN;
}

void hm_json_level_destroy(hm_json_level *level)
{
    for (hm_json_level *inner; level; level = inner) {
        inner = level->inner;
        hm_json_record_free(&level->record);
        free(level);
    }
}
