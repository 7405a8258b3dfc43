/* The parser of GeoJSON: any number of collections, features and geometries, one after another. */
#ifndef HM_GEOJSON_PARSER_H
#define HM_GEOJSON_PARSER_H

#include "stream/intake/parser.h"

hm_verdict hm_geojson_matches(hm_text start);
hm_parser_create hm_geojson_parser_create;

#endif
