/* Flattens JSON objects into the rows of one table. A member's column is named by its path, such as
 * gps.lat. An array of objects is set aside as a list, and any other is kept whole, as text. An
 * object whose keys are numbers, as pandas writes them, counts as an array. */
#ifndef HM_TABLE_JSON_RECORD_H
#define HM_TABLE_JSON_RECORD_H

#include "stream/table/cells/cell.h"
#include "stream/table/json/json_lists.h"

enum { HM_JSON_MAX_COLUMNS = 1024, HM_JSON_MAX_PATH = 256 };

#define HM_JSON_ABSENT SIZE_MAX

/* The array that is open in a record. */
typedef struct {
    unsigned depth;        /* it and the arrays open inside it; 0: there is none */
    unsigned object_depth; /* the open values from one of its objects inwards */
    bool needs_comma, has_objects, in_list, is_object;
    size_t path_size; /* without its own key */
} hm_json_open_array;

/* All zeros has no columns. */
typedef struct {
    size_t count; /* of the columns that any record has had */
    hm_text names[HM_JSON_MAX_COLUMNS], cells[HM_JSON_MAX_COLUMNS];
    char name_text[HM_JSON_MAX_COLUMNS][HM_JSON_MAX_PATH];
    size_t starts[HM_JSON_MAX_COLUMNS];   /* of the cells in `text`, which moves as it grows */
    uint64_t hashes[HM_JSON_MAX_COLUMNS]; /* the columns' shares of a signature */
    hm_bytes text, path;
    size_t path_sizes[HM_JSON_MAX_DEPTH + 1]; /* before each open object */
    size_t column;                            /* of the latest member; the next is tried first */
    hm_json_open_array array;
    bool object_is_empty; /* so far */

    size_t repeated;    /* a column that this record has twice, or HM_NO_COLUMN */
    uint64_t signature; /* a hash of the columns that it has, and of which are arrays */
    bool has_arrays, is_past_limit;
    hm_json_lists lists;
    bool drops_lists; /* for the caller to set, if they are of no use */
} hm_json_record;

/* Empties the cells, for the next record. */
void hm_json_record_clear(hm_json_record *record);

/* Takes the events of a record, from its first to its last. A record past a limit gives HM_ERR_DATA
 * and the cause, with no place. */
hm_status hm_json_record_take(hm_json_record *record, const hm_json_event *event, uint64_t line,
                              hm_error *err);

/* Gives a closed record a member, in place of any of that name. It fails likewise, and leaves the
 * member's column in `record->column`. `text` is not the record's own. */
hm_status hm_json_record_put(hm_json_record *record, hm_text name, hm_text text, hm_error *err);

/* Whether the latest record has a member for this column, if only a null. */
static inline bool hm_json_record_has(const hm_json_record *record, size_t column)
{
    return record->starts[column] != HM_JSON_ABSENT;
}

/* The cells, once the record has closed. */
hm_row hm_json_record_row(hm_json_record *record);

static inline hm_row hm_json_record_names(const hm_json_record *record)
{
    return (hm_row){record->names, record->count};
}

/* Whether `wanted` is all of a path, or its last keys, in any case. */
bool hm_json_path_is(hm_text path, hm_text wanted);

/* The column of the latest record's member with such a path, or HM_NO_COLUMN. */
size_t hm_json_record_find(const hm_json_record *record, hm_text wanted);

void hm_json_record_free(hm_json_record *record);

#endif
