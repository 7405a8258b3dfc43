#ifndef CLI_PLOT_H
#define CLI_PLOT_H

#include "io/output.h"

/* Draws a result as SVG: a sample of the curves and the centres on a map, a legend, and for a
 * range of k the cost of each. */
hm_status plot_write(output *out, const hm_result *result, hm_error *err);

#endif
