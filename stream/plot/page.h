/* The HTML map. Its script and style are in assets/. */
#ifndef HM_PLOT_PAGE_H
#define HM_PLOT_PAGE_H

#include "hausmeans/plot.h"
#include "stream/text/printer.h"

bool hm_page_has_leaflet(void);

/* `how->tiles` is NULL for none. */
hm_status hm_draw_page(hm_printer *out, const hm_result *result, const hm_plot_options *how,
                       hm_error *err);

#endif
