/* Flattened JSON records as the rows of a table. Its columns are the keys that have come with a
 * position, so the layout is guessed again when a record brings a new one.
 *
 * Under `skip_bad` a key counts once two records have had it, and the first three records wait for
 * each other. So no single record can spoil the reading of the rest. */
#ifndef HM_TABLE_JSON_ROWS_H
#define HM_TABLE_JSON_ROWS_H

#include "stream/table/json/json_record.h"
#include "stream/table/rows/rows.h"

enum { HM_JSON_HELD_ROWS = 3 };

typedef struct {
    hm_row row;
    uint64_t line, signature;
    size_t repeated;
} hm_json_row;

/* Where records come from. */
typedef struct {
    const hm_json_record *record;
    const hm_reader_options *options;
    bool is_nested, needs_no_id;
} hm_json_source;

typedef struct {
    hm_intake *intake;
    hm_rows rows;
    hm_json_source source;
    bool has_layout, is_settled; /* by keys that count */
    uint64_t known_signature;    /* of a record that brought nothing new */
    size_t skipped;              /* records before there was a layout */
    uint8_t sightings[HM_JSON_MAX_COLUMNS];
    hm_text names[HM_JSON_MAX_COLUMNS]; /* of the keys in use; else empty */
    hm_json_row held[HM_JSON_HELD_ROWS];
    size_t held_count;
} hm_json_rows;

void hm_json_rows_init(hm_json_rows *rows, hm_intake *intake);

/* Delivers every row so far, and forgets their keys. */
hm_status hm_json_rows_start(hm_json_rows *rows, hm_json_source source, hm_error *err);

/* Takes the source's record, after hm_json_record_row. */
hm_status hm_json_rows_take(hm_json_rows *rows, uint64_t line, hm_error *err);

/* Stops waiting for further records, unless these can't be read without them. */
hm_status hm_json_rows_idle(hm_json_rows *rows, hm_error *err);

/* If no record had a position, it fails and says what is lacking. */
hm_status hm_json_rows_end(hm_json_rows *rows, uint64_t line, hm_error *err);

void hm_json_rows_free(hm_json_rows *rows);

#endif
