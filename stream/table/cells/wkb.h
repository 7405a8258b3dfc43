/* Well-known binary: that of ISO 13249-3, and PostGIS's EWKB. Malformed bytes give HM_ERR_DATA and
 * the cause, with no place. */
#ifndef HM_TABLE_WKB_H
#define HM_TABLE_WKB_H

#include "stream/gis/geometry.h"

enum { HM_WKB_MAX_DEPTH = 32, HM_WKB_POINT = 1 };

/* Replaces `geometry` with the one that is all of `bytes`. */
hm_status hm_wkb_read(hm_text bytes, hm_geometry *geometry, hm_error *err);

/* The same in hexadecimal, perhaps after \x or 0x. `scratch` takes the bytes. */
hm_status hm_wkb_read_hex(hm_text text, hm_bytes *scratch, hm_geometry *geometry, hm_error *err);

/* The type of the geometry that `text` starts in hexadecimal, from 1; 0 if it starts none. */
unsigned hm_wkb_hex_type(hm_text text);

#endif
