/* The plain-text track files of particular programs and data sets. */
#ifndef HM_TRACKFILE_PARSERS_H
#define HM_TRACKFILE_PARSERS_H

#include "stream/intake/parser.h"

hm_verdict hm_hurdat_matches(hm_text start);
hm_parser_create hm_hurdat_parser_create;

hm_verdict hm_hysplit_matches(hm_text start);
hm_parser_create hm_hysplit_parser_create;

hm_verdict hm_plt_matches(hm_text start);
hm_parser_create hm_plt_parser_create;

hm_verdict hm_traclus_matches(hm_text start);
hm_parser_create hm_traclus_parser_create;

#endif
