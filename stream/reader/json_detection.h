/* Telling JSON from other text, and GeoJSON from other JSON. */
#ifndef HM_READER_JSON_DETECTION_H
#define HM_READER_JSON_DETECTION_H

#include "stream/reader/detector.h"

/* Leaves `choice->next` NULL unless `start` is JSON, and then says whether it may yet be. Under
 * `skip_bad` the JSON may follow a greeting or the end of a cut record. */
hm_status hm_choose_json(const hm_prefix *prefix, hm_text start, hm_choice *choice,
                         bool *needs_more, hm_error *err);

/* Whether a line of JSON follows such a first line, and if so the text from there on. */
hm_verdict hm_json_follows_greeting(hm_text start, hm_text *json);

#endif
