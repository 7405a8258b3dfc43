/* The parser of text with one WKT or EWKT geometry a line. */
#ifndef HM_GIS_WKT_H
#define HM_GIS_WKT_H

#include "stream/intake/parser.h"

hm_verdict hm_wkt_matches(hm_text start);
hm_parser_create hm_wkt_parser_create;

#endif
