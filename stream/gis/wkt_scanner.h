/* Reads one WKT or EWKT geometry piece by piece, so that a long one is never held as text.
 * Malformed text gives HM_ERR_DATA and the cause, with no place. */
#ifndef HM_GIS_WKT_SCANNER_H
#define HM_GIS_WKT_SCANNER_H

#include "stream/gis/geometry.h"
#include "stream/intake/parser.h"

enum { HM_WKT_MAX_DEPTH = 32 };

typedef enum {
    HM_WKT_POINT,
    HM_WKT_LINE,
    HM_WKT_POLYGON,
    HM_WKT_MULTIPOINT,
    HM_WKT_MULTILINE,
    HM_WKT_MULTIPOLYGON,
    HM_WKT_COLLECTION
} hm_wkt_type;

typedef enum {
    HM_WKT_EXPECT_TYPE,
    HM_WKT_EXPECT_BODY, /* a bracket or EMPTY, perhaps after Z or M */
    HM_WKT_EXPECT_POSITION,
    HM_WKT_EXPECT_SEPARATOR, /* a comma or a closing bracket */
    HM_WKT_EXPECT_NOTHING
} hm_wkt_state;

typedef struct {
    hm_geometry *geometry;
    hm_wkt_state state;
    hm_wkt_type open[HM_WKT_MAX_DEPTH], next; /* what each bracket holds, and the next one will */
    unsigned depth;
    unsigned dimensions; /* of every position; 0: not yet known */
    bool has_text;
} hm_wkt_scanner;

/* Clears `geometry`, which the scanner then fills. */
void hm_wkt_scanner_start(hm_wkt_scanner *scanner, hm_geometry *geometry);

/* Each piece but the last must end with a comma or a bracket. */
hm_status hm_wkt_scanner_feed(hm_wkt_scanner *scanner, hm_text piece, hm_error *err);

hm_status hm_wkt_scanner_end(const hm_wkt_scanner *scanner, hm_error *err);

/* Whether a geometry starts here, after any spaces. */
hm_verdict hm_wkt_scanner_matches(hm_text start);

/* The same, of text that is all there is. */
bool hm_wkt_begins(hm_text start);

/* Replaces `geometry` with the one that is all of `text`, but for spaces. */
hm_status hm_wkt_read(hm_text text, hm_geometry *geometry, hm_error *err);

#endif
