/* Rows that are well formed, and say themselves that they are no part of a track. */
#ifndef HM_TABLE_EXCLUSIONS_H
#define HM_TABLE_EXCLUSIONS_H

#include "stream/table/columns/layout.h"

typedef enum {
    HM_EXCLUDED_AS_WRONG,
    HM_EXCLUDED_WITHOUT_TRACK,
    HM_EXCLUDED_WITHOUT_POSITION,
    HM_EXCLUSION_KINDS
} hm_exclusion;

/* All zeros has none. */
typedef struct {
    hm_skipped counts[HM_EXCLUSION_KINDS];
    char causes[HM_EXCLUSION_KINDS][3 * sizeof(hm_excerpt)]; /* of the first of each kind */
} hm_exclusions;

/* The role of the cell that marks the row as wrong, or HM_ROLES. */
hm_role hm_marked_as_wrong(const hm_layout *layout, const hm_text *cells);

bool hm_is_word_for_no_id(hm_text id);

/* Whether `id` stands for none, as a blank, None or -1 does. */
static inline bool hm_is_no_id(hm_text id, bool minus_one_is_none)
{
    if (id.size == 0 || id.size > 4 || hm_is_digit(id.data[0]))
        return id.size == 0;
    return hm_text_equals(id, hm_text_of("-1")) ? minus_one_is_none : hm_is_word_for_no_id(id);
}

/* AIS sends a latitude of 91 and a longitude of 181 for a position that is not available. */
enum { HM_AIS_NO_LATITUDE = 91, HM_AIS_NO_LONGITUDE = 181 };

static inline bool hm_may_mean_not_available(hm_point point)
{
    return point.x == HM_AIS_NO_LONGITUDE || point.y == HM_AIS_NO_LATITUDE;
}

/* Counts a row that is left out because the column `label` holds `cell`. */
void hm_exclude(hm_exclusions *exclusions, hm_intake *intake, hm_exclusion kind, const char *label,
                hm_text cell, uint64_t line);

/* At the end of the input. */
void hm_exclusions_report(const hm_exclusions *exclusions, hm_intake *intake);

#endif
