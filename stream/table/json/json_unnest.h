/* Unnesting: finds the rows in JSON records, however deep they lie. There is one rule:
 *
 *     A record with a position of its own is a row. In any other, each list is searched for rows.
 *
 * A list is an array of objects, a set of parallel arrays, or an array of arrays beside an array of
 * their names. Its rows inherit what they lack from the records around it. */
#ifndef HM_TABLE_JSON_UNNEST_H
#define HM_TABLE_JSON_UNNEST_H

#include "stream/intake/intake.h"
#include "stream/table/json/json_record.h"

enum { HM_JSON_MAX_LEVELS = 8 }; /* of records within lists, the outermost among them */

typedef struct hm_json_unnester hm_json_unnester;

hm_status hm_json_unnester_create(hm_intake *intake, hm_json_unnester **out, hm_error *err);

/* For the caller to fill with each outermost record in turn. */
hm_json_record *hm_json_unnester_record(hm_json_unnester *unnester);

/* Takes that record, which has closed. */
hm_status hm_json_unnester_take(hm_json_unnester *unnester, uint64_t line, hm_error *err);

hm_status hm_json_unnester_idle(hm_json_unnester *unnester, hm_error *err);
hm_status hm_json_unnester_end(hm_json_unnester *unnester, uint64_t line, hm_error *err);
void hm_json_unnester_destroy(hm_json_unnester *unnester);

#endif
