/* A file's last line, if it has no line end, may be half written. Its record counts, but stays
 * where a later run can take it back if the file has grown: a point in its open track, and whole
 * curves among the provisional ones. */
#ifndef HM_INTAKE_LAST_LINE_H
#define HM_INTAKE_LAST_LINE_H

#include "stream/intake/state.h"

/* Both come before the record is counted in the manifest, and say whether it is provisional. */
bool hm_last_line_note_point(hm_intake *intake, hm_text key, const hm_timed_point *sample);
hm_status hm_last_line_hold_curve(hm_intake *intake, const hm_trip *trip, bool *is_held,
                                  hm_error *err);

bool hm_last_line_has_point(const hm_intake *intake, hm_text key, const hm_timed_point *sample);

/* The provisional curves can no longer be taken back. */
void hm_last_line_settle_curves(hm_intake *intake);

/* The file of this entry has grown. Takes back its last line if it can, and shortens the entry.
 * `*stays` says that it had a provisional line which is now past recall. */
hm_status hm_last_line_retract(hm_intake *intake, hm_manifest_entry *entry, bool *stays,
                               hm_error *err);

#endif
