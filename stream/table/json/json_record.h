/* Flattens JSON objects into the rows of one table. A member's column is named by its path, such as
 * gps.lat, and an array is kept whole, as text. */
#ifndef HM_TABLE_JSON_RECORD_H
#define HM_TABLE_JSON_RECORD_H

#include "core/base/array.h"
#include "stream/table/cells/cell.h"
#include "stream/text/json.h"

enum { HM_JSON_MAX_COLUMNS = 1024, HM_JSON_MAX_PATH = 256 };

#define HM_JSON_ABSENT SIZE_MAX

/* All zeros has no columns. */
typedef struct {
    size_t count; /* of the columns that any record has had */
    hm_text names[HM_JSON_MAX_COLUMNS], cells[HM_JSON_MAX_COLUMNS];
    char name_text[HM_JSON_MAX_COLUMNS][HM_JSON_MAX_PATH];
    size_t starts[HM_JSON_MAX_COLUMNS]; /* of the cells in `text`, which moves as it grows */
    hm_bytes text, path;
    size_t path_sizes[HM_JSON_MAX_DEPTH + 1]; /* before each open object */
    size_t column;                            /* of the latest member; the next is tried first */
    unsigned array_depth;                     /* the open arrays, and objects inside them */
    uint64_t open_objects;                    /* a bit for each of those */
    bool needs_comma;
    size_t repeated; /* a column that this record has twice, or HM_NO_COLUMN */
} hm_json_record;

/* Empties the cells, for the next record. */
void hm_json_record_clear(hm_json_record *record);

/* Takes the events of a record, from its first to its last. A record past a limit gives HM_ERR_DATA
 * and the cause, with no place. */
hm_status hm_json_record_take(hm_json_record *record, const hm_json_event *event, hm_error *err);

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

void hm_json_record_free(hm_json_record *record);

#endif
