/* What the HTML map draws, as JSON of a bounded size. assets/page.js reads it. */
#ifndef HM_PLOT_PAGE_DATA_H
#define HM_PLOT_PAGE_DATA_H

#include "hausmeans/plot.h"
#include "stream/plot/scene.h"

enum { HM_PAGE_CURVES = 2500 };

hm_status hm_print_page_data(hm_printer *out, hm_scene *view, const hm_plot_options *how,
                             hm_error *err);

#endif
