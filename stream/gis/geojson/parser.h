/* The parser of GeoJSON: any number of collections, features and geometries, one after another. */
#ifndef HM_GEOJSON_PARSER_H
#define HM_GEOJSON_PARSER_H

#include "stream/intake/parser.h"
#include "stream/text/json.h"

enum { HM_GEOJSON_LOOK = 32 << 10 };

/* It looks at HM_GEOJSON_LOOK bytes, and needs more if the first object is undecided by then. */
hm_verdict hm_geojson_matches(hm_text start);

/* What the members of a first object have shown. All zeros is nothing. */
typedef struct {
    bool geometry_type, coordinates;
    bool usual_member; /* that other JSON may have too */
} hm_geojson_evidence;

/* Whether this member, after those before it, proves that the text is GeoJSON. */
bool hm_geojson_is_proved(hm_geojson_evidence *seen, const hm_json_event *member);

hm_parser_create hm_geojson_parser_create;

#endif
