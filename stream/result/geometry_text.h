/* A centre or a track as a GeoJSON geometry or as WKT. A line needs two positions, so a point is
 * written twice. With `cut`, one that crosses longitude 180 is a multi-line. */
#ifndef HM_RESULT_GEOMETRY_TEXT_H
#define HM_RESULT_GEOMETRY_TEXT_H

#include "stream/text/printer.h"

void hm_print_positions(hm_printer *out, hm_line line); /* the JSON array alone */
void hm_print_geometry(hm_printer *out, hm_format format, hm_line line, bool cut);

#endif
