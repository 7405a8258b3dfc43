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

/* Reads all of `text` as seconds since 1970. A time with no zone is UTC, a time of day alone is on
 * the first day, and a plain number is in the unit that hm_timestamp_ticks gives it. */
hm_timestamp_outcome hm_timestamp_parse(hm_text text, hm_date_order order, double *seconds);

/* How many to the second a count since 1970 has, going by its size: 1, 1e3, 1e6 or 1e9. */
double hm_timestamp_ticks(double count);

/* Whether a number of this size is likely to count seconds or finer ticks since 1970. */
bool hm_timestamp_is_epoch(double count);

typedef struct {
    double seconds;
    bool has_date, has_clock;
    bool has_short_year; /* as 31/01/24 has, which could also be read backwards */
    hm_date_order order; /* that the text proves, as 13/02/2024 does; else HM_DATES_AUTO */
} hm_timestamp;

/* Reads a date, a time of day or both. Digits alone are a date such as 20240131, never a count. */
hm_timestamp_outcome hm_timestamp_parse_calendar(hm_text text, hm_date_order order,
                                                 hm_timestamp *out);

/* Reads 15.30.00, which elsewhere is taken for a date. */
bool hm_timestamp_parse_dotted_clock(hm_text text, double *seconds);

/* The fast path, for YYYY-MM-DD hh:mm:ss with a T or a space, any fraction and a zone such as Z or
 * +01:00, or none. It gives what hm_timestamp_parse_calendar does, or false for other text. */
bool hm_timestamp_parse_iso(hm_text text, double *seconds);

#endif
