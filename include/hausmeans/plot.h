/* Drawing a result. */
#ifndef HAUSMEANS_PLOT_H
#define HAUSMEANS_PLOT_H

#include "solve.h"

typedef enum { HM_PLOT_SVG = 0 } hm_plot_format;

typedef struct {
    size_t size; /* set by hm_plot_options_init */
    hm_plot_format format;
} hm_plot_options;

HM_API void hm_plot_options_init(hm_plot_options *options, size_t size);

/* Draws a sample of the curves and the centres on a map, a legend, and for a range of k the cost of
 * each. `options` may be NULL for the defaults. */
HM_API hm_status hm_plot_write(const hm_result *result, const hm_plot_options *options,
                               const hm_output *output, hm_error *err);

#endif
