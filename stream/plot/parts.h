/* The parts of the SVG figure, one in each file. */
#ifndef HM_PLOT_PARTS_H
#define HM_PLOT_PARTS_H

#include "stream/plot/scene.h"

enum { HM_FIGURE_CURVES = 1200 };

/* Lines of equal x and y, or of longitude and latitude, with their values. */
void hm_draw_grid(hm_printer *out, const hm_scene *view);

/* Each centre's number, where it hides the least. With more than this many there is no room. */
enum { MOST_BADGES = 60 };
void hm_draw_badges(hm_printer *out, const hm_scene *view);

/* The frame, the grid, the sample, the centres, the typical curves and the scale bar. A cluster
 * with a panel has its typical curve there. */
void hm_draw_map(hm_printer *out, const hm_scene *view, size_t panel_count);

/* The same for one cluster, with the first `context_count` centres faint behind it. */
void hm_draw_cluster_map(hm_printer *out, const hm_scene *view, size_t centre,
                         size_t context_count);

/* How many clusters get a panel: none unless their centres overlap in the placed scene. */
size_t hm_panel_count(const hm_scene *view);
double hm_panels_height(size_t count, double width);
hm_status hm_draw_panels(hm_printer *out, const hm_scene *view, size_t count, hm_box area,
                         hm_error *err);

double hm_legend_height(const hm_result *result);
void hm_draw_legend(hm_printer *out, const hm_result *result, hm_box frame);

/* The cost of each k, with the line that the elbow was measured from. */
void hm_draw_cost_chart(hm_printer *out, const hm_result *result, hm_box frame);

/* All of them together. */
hm_status hm_draw_figure(hm_printer *out, const hm_result *result, hm_error *err);

#endif
