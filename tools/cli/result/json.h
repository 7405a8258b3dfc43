/* The result and the certificate as JSON. */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include "io/output.h"

/* One FeatureCollection on one line. An `epsg` of 0 names no reference system. */
void json_write_result(output *out, const hm_result *result, size_t epsg);

void json_write_certificate(output *out, const hm_result *result);

#endif
