/* The formats whose records are the rows of a table. */
#ifndef HM_TABLE_PARSERS_H
#define HM_TABLE_PARSERS_H

#include "stream/intake/parser.h"

hm_parser_create hm_table_parser_create;       /* delimited text */
hm_parser_create hm_json_points_parser_create; /* JSON objects */

#endif
