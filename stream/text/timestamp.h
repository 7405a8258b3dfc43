/* Dates and times in their common spellings. */
#ifndef HM_TEXT_TIMESTAMP_H
#define HM_TEXT_TIMESTAMP_H

#include "core/base/curves.h"
#include "hausmeans/reader.h"

typedef enum {
    HM_TIMESTAMP_OK,
    HM_TIMESTAMP_AMBIGUOUS, /* such as 01/02/2024 under HM_DATES_AUTO */
    HM_TIMESTAMP_BAD
} hm_timestamp_outcome;

/* Reads all of `text` as seconds since 1970. A time with no zone is UTC. */
hm_timestamp_outcome hm_timestamp_parse(hm_text text, hm_date_order order, double *seconds);

#endif
