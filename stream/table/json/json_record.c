#include "stream/table/json/json_record.h"

void hm_json_record_clear(hm_json_record *record)
{
    for (size_t i = 0; i < record->count; i++)
        record->starts[i] = HM_JSON_ABSENT;
    record->text.size = record->path.size = 0;
    record->array_depth = 0;
    record->column = record->repeated = HM_NO_COLUMN;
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
    if (record->count == HM_JSON_MAX_COLUMNS || path.size + key.size > HM_JSON_MAX_PATH)
        return HM_NO_COLUMN;
    char *name = record->name_text[record->count];
    if (path.size)
        memcpy(name, path.data, path.size);
    memcpy(name + path.size, key.data, key.size);
    record->names[record->count] = (hm_text){name, path.size + key.size};
    record->starts[record->count] = HM_JSON_ABSENT;
    return record->count++;
}

static void open_cell(hm_json_record *record, hm_text key)
{
    size_t column = record->column = find_column(record, key);
    if (column == HM_NO_COLUMN)
        return;
    if (record->starts[column] != HM_JSON_ABSENT)
        record->repeated = column;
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

/* Only arrays of numbers are of use, so what else an array holds is written as an empty value. */
static hm_status take_in_array(hm_json_record *record, const hm_json_event *event, hm_error *err)
{
    bool in_object = record->open_objects != 0;
    if (event->kind == HM_JSON_CLOSE) {
        record->open_objects &= ~(UINT64_C(1) << --record->array_depth);
        record->needs_comma = true;
        return in_object ? HM_OK : extend_cell(record, hm_text_of("]"), err);
    }
    if (event->kind == HM_JSON_OBJECT)
        record->open_objects |= UINT64_C(1) << record->array_depth;
    record->array_depth += hm_json_opens(event);
    if (in_object)
        return HM_OK;
    if (record->needs_comma)
        HM_TRY(extend_cell(record, hm_text_of(","), err));
    record->needs_comma = event->kind != HM_JSON_ARRAY;
    static const char *const STAND_INS[] = {[HM_JSON_NULL] = "null",
                                            [HM_JSON_BOOLEAN] = "false",
                                            [HM_JSON_STRING] = "\"\"",
                                            [HM_JSON_OBJECT] = "{}",
                                            [HM_JSON_ARRAY] = "["};
    return extend_cell(
        record, event->kind == HM_JSON_NUMBER ? event->text : hm_text_of(STAND_INS[event->kind]),
        err);
}

hm_status hm_json_record_take(hm_json_record *record, const hm_json_event *event, hm_error *err)
{
    if (record->array_depth)
        return take_in_array(record, event, err);
    hm_text key = event->key.size ? event->key : hm_text_of("");
    switch (event->kind) {
    case HM_JSON_OBJECT:
        record->path_sizes[event->depth] = record->path.size;
        HM_TRY(
            hm_bytes_append(&record->path, key.data, hm_min_size(key.size, HM_JSON_MAX_PATH), err));
        return hm_bytes_append(&record->path, ".", key.size > 0, err);
    case HM_JSON_CLOSE:
        record->path.size = record->path_sizes[event->depth];
        return HM_OK;
    case HM_JSON_ARRAY:
        open_cell(record, key);
        record->needs_comma = false;
        record->open_objects = 0;
        return take_in_array(record, event, err);
    default:
        open_cell(record, key);
        return extend_cell(record, event->text, err);
    }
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

void hm_json_record_free(hm_json_record *record)
{
    hm_bytes_free(&record->text);
    hm_bytes_free(&record->path);
}
