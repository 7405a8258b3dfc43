/* Google's encoded polyline format, which Strava, OSRM and Valhalla write too: steps in latitude
 * and longitude, in units of 1e-5 or 1e-6 degrees, zigzag coded, five bits a character. */
#ifndef HM_TABLE_POLYLINE_H
#define HM_TABLE_POLYLINE_H

#include "stream/gis/geometry.h"

/* Whether it starts as one does, with a position that is not near (0, 0). Any text of letters is
 * valid in this format, so a word may pass. */
bool hm_polyline_begins(hm_text text);

/* The same, if two short steps follow, or one step and it has a character that words lack. */
bool hm_polyline_is_evident(hm_text text);

/* Whether its first position is on Earth only with six decimals. */
bool hm_polyline_needs_six_decimals(hm_text text);

/* Replaces `geometry`. Malformed text gives HM_ERR_DATA and the cause, with no place. */
hm_status hm_polyline_read(hm_text text, double units_per_degree, hm_geometry *geometry,
                           hm_error *err);

#endif
