/* The parser of GPX 1.0 and 1.1. Each route and each segment of a track is a curve. */
#ifndef HM_GPX_PARSER_H
#define HM_GPX_PARSER_H

#include "stream/intake/parser.h"

hm_verdict hm_gpx_matches(hm_text start);
hm_parser_create hm_gpx_parser_create;

#endif
