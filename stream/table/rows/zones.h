/* Planar coordinates of different UTM zones, or of different reference systems, share no plane. */
#ifndef HM_TABLE_ZONES_H
#define HM_TABLE_ZONES_H

#include "stream/table/columns/layout.h"

/* Fails, or where the column is in doubt warns, if `cell` differs from the zone of the rows before,
 * in this input or an earlier one. */
hm_status hm_zone_check(hm_intake *intake, const hm_layout *layout, const char *label, hm_text cell,
                        uint64_t line, hm_error *err);

#endif
