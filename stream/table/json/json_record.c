#include "stream/table/json/json_record.h"

#include "core/base/random.h"

void hm_json_record_clear(hm_json_record *record)
{
    for (size_t i = 0; i < record->count; i++)
        record->starts[i] = HM_JSON_ABSENT;
    record->text.size = record->path.size = 0;
    record->array.depth = 0;
    record->column = record->repeated = HM_NO_COLUMN;
    record->signature = 0;
    record->object_is_empty = record->has_arrays = record->is_past_limit = false;
    if (record->lists.count > 0)
        hm_json_lists_clear(&record->lists);
}

static bool is_named(const hm_json_record *record, size_t column, hm_text path, hm_text key)
{
    hm_text name = record->names[column];
    return name.size == path.size + key.size &&
           (path.size == 0 || memcmp(name.data, path.data, path.size) == 0) &&
           memcmp(name.data + path.size, key.data, key.size) == 0;
}

/* HM_NO_COLUMN for a member past the limits, which is ignored. */
static size_t find_column(hm_json_record *record, hm_text key)
{
    hm_text path = {record->path.data, record->path.size};
    for (size_t tried = 0, column = record->column + 1; tried < record->count; tried++, column++) {
        column = column < record->count ? column : 0;
        if (is_named(record, column, path, key))
            return column;
    }
    if (record->count == HM_JSON_MAX_COLUMNS || path.size + key.size > HM_JSON_MAX_PATH) {
        record->is_past_limit = true;
        return HM_NO_COLUMN;
    }
    char *name = record->name_text[record->count];
    if (path.size)
        memcpy(name, path.data, path.size);
    memcpy(name + path.size, key.data, key.size);
    record->names[record->count] = (hm_text){name, path.size + key.size};
    record->starts[record->count] = HM_JSON_ABSENT;
    record->hashes[record->count] = hm_mix(1, record->count);
    return record->count++;
}

static void open_cell(hm_json_record *record, hm_text key)
{
    size_t column = record->column = find_column(record, key);
    if (column == HM_NO_COLUMN)
        return;
    if (record->starts[column] != HM_JSON_ABSENT)
        record->repeated = column;
    else
        record->signature += record->hashes[column];
    record->starts[column] = record->text.size;
    record->cells[column].size = 0;
}

static hm_status extend_cell(hm_json_record *record, hm_text text, hm_error *err)
{
    if (record->column == HM_NO_COLUMN)
        return HM_OK;
    if (text.size > HM_MAX_ROW_BYTES - record->text.size)
        return hm_fail(err, HM_ERR_DATA, "the record is longer than the limit of %d MiB",
                       HM_MAX_ROW_MIB);
    record->cells[record->column].size += text.size;
    return hm_bytes_append(&record->text, text.data, text.size, err);
}

static hm_status push_key(hm_json_record *record, hm_text key, hm_error *err)
{
    HM_TRY(hm_bytes_append(&record->path, key.data, hm_min_size(key.size, HM_JSON_MAX_PATH), err));
    return hm_bytes_append(&record->path, ".", key.size > 0, err);
}

/* The path without its last dot. */
static hm_text own_path(const hm_json_record *record)
{
    return record->path.size > 0 ? (hm_text){record->path.data, record->path.size - 1}
                                 : hm_text_of("");
}

/* The array's own key is on the path, from `path_size` on. */
static hm_status open_array(hm_json_record *record, size_t path_size, bool is_object, hm_error *err)
{
    hm_text name = own_path(record);
    size_t whole = record->path.size;
    record->path.size = 0;
    open_cell(record, name);
    record->path.size = whole;
    record->signature += hm_mix(2, record->column);
    record->array =
        (hm_json_open_array){.depth = 1, .is_object = is_object, .path_size = path_size};
    return extend_cell(record, hm_text_of("["), err);
}

static hm_status extend_by_string(hm_json_record *record, hm_text text, hm_error *err)
{
    HM_TRY(extend_cell(record, hm_text_of("\""), err));
    size_t start = 0;
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] == '"' || text.data[i] == '\\') {
            HM_TRY(extend_cell(record, (hm_text){text.data + start, i - start}, err));
            HM_TRY(extend_cell(record, hm_text_of("\\"), err));
            start = i;
        }
    HM_TRY(extend_cell(record, (hm_text){text.data + start, text.size - start}, err));
    return extend_cell(record, hm_text_of("\""), err);
}

static hm_status take_in_list(hm_json_record *record, const hm_json_event *event, uint64_t line,
                              hm_error *err)
{
    hm_json_open_array *array = &record->array;
    if (!array->has_objects && record->column != HM_NO_COLUMN)
        record->cells[record->column].size = 0;
    array->has_objects = true;
    array->object_depth += hm_json_opens(event);
    array->object_depth -= event->kind == HM_JSON_CLOSE;
    if (record->drops_lists)
        return HM_OK;
    if (!array->in_list)
        HM_TRY(hm_json_lists_start(&record->lists, own_path(record), err));
    array->in_list = true;
    return hm_json_lists_add(&record->lists, event, line, err);
}

static hm_status take_in_array(hm_json_record *record, const hm_json_event *event, uint64_t line,
                               hm_error *err)
{
    hm_json_open_array *array = &record->array;
    if (array->object_depth > 0 || event->kind == HM_JSON_OBJECT)
        return take_in_list(record, event, line, err);
    if (event->kind == HM_JSON_CLOSE) {
        array->in_list = false;
        array->needs_comma = true;
        if (--array->depth == 0) {
            record->path.size = array->path_size;
            record->has_arrays |= !array->has_objects;
        }
        return array->has_objects ? HM_OK : extend_cell(record, hm_text_of("]"), err);
    }
    array->depth += event->kind == HM_JSON_ARRAY;
    if (array->has_objects)
        return HM_OK;
    if (array->needs_comma)
        HM_TRY(extend_cell(record, hm_text_of(","), err));
    array->needs_comma = event->kind != HM_JSON_ARRAY;
    switch (event->kind) {
    case HM_JSON_STRING:
        return extend_by_string(record, event->text, err);
    case HM_JSON_ARRAY:
        return extend_cell(record, hm_text_of("["), err);
    default:
        return extend_cell(record, event->kind == HM_JSON_NULL ? hm_text_of("null") : event->text,
                           err);
    }
}

/* Whether the first member of an object shows that its keys only number its members. */
static bool starts_numbered(const hm_json_record *record, const hm_json_event *event)
{
    return hm_cell_is_integer(event->key) && event->kind != HM_JSON_ARRAY &&
           (record->path.size > 0 || event->kind == HM_JSON_OBJECT);
}

/* An object that seemed to be an array goes on as an object at its first other key. */
static hm_status end_numbered(hm_json_record *record, const hm_json_event *event, hm_error *err)
{
    hm_json_open_array *array = &record->array;
    if (array->depth > 1 || array->object_depth > 0 || event->kind == HM_JSON_CLOSE ||
        hm_cell_is_integer(event->key))
        return HM_OK;
    array->depth = 0;
    return array->has_objects ? HM_OK : extend_cell(record, hm_text_of("]"), err);
}

hm_status hm_json_record_take(hm_json_record *record, const hm_json_event *event, uint64_t line,
                              hm_error *err)
{
    if (record->object_is_empty) {
        record->object_is_empty = false;
        if (starts_numbered(record, event))
            HM_TRY(open_array(record, record->path_sizes[event->depth - 1], true, err));
    }
    if (record->array.depth > 0 && record->array.is_object)
        HM_TRY(end_numbered(record, event, err));
    if (record->array.depth > 0)
        return take_in_array(record, event, line, err);
    hm_text key = event->key.size ? event->key : hm_text_of("");
    size_t path_size = record->path.size;
    switch (event->kind) {
    case HM_JSON_OBJECT:
        record->path_sizes[event->depth] = path_size;
        record->object_is_empty = true;
        return push_key(record, key, err);
    case HM_JSON_CLOSE:
        record->path.size = record->path_sizes[event->depth];
        return HM_OK;
    case HM_JSON_ARRAY:
        HM_TRY(push_key(record, key, err));
        return open_array(record, path_size, false, err);
    default:
        open_cell(record, key);
        return extend_cell(record, event->text, err);
    }
}

hm_status hm_json_record_put(hm_json_record *record, hm_text name, hm_text text, hm_error *err)
{
    size_t repeated = record->repeated;
    open_cell(record, name);
    record->repeated = repeated;
    if (text.size > 0 && *text.data == '[') {
        record->has_arrays = true;
        record->signature += hm_mix(2, record->column);
    }
    return extend_cell(record, text, err);
}

hm_row hm_json_record_row(hm_json_record *record)
{
    for (size_t i = 0; i < record->count; i++) {
        bool is_empty = record->starts[i] == HM_JSON_ABSENT || record->cells[i].size == 0;
        record->cells[i] =
            is_empty ? (hm_text){"", 0}
                     : (hm_text){record->text.data + record->starts[i], record->cells[i].size};
    }
    return (hm_row){record->cells, record->count};
}

bool hm_json_path_is(hm_text path, hm_text wanted)
{
    if (wanted.size == 0 || wanted.size > path.size)
        return false;
    size_t before = path.size - wanted.size;
    return (before == 0 || path.data[before - 1] == '.') &&
           hm_text_starts_like((hm_text){path.data + before, wanted.size}, wanted);
}

size_t hm_json_record_find(const hm_json_record *record, hm_text wanted)
{
    size_t found = HM_NO_COLUMN;
    for (size_t i = 0; i < record->count; i++)
        if (hm_json_record_has(record, i) && hm_json_path_is(record->names[i], wanted) &&
            (found == HM_NO_COLUMN || record->names[i].size < record->names[found].size))
            found = i;
    return found;
}

void hm_json_record_free(hm_json_record *record)
{
    hm_bytes_free(&record->text);
    hm_bytes_free(&record->path);
    hm_json_lists_clear(&record->lists);
}
