/* The parts of the plot, one in each file of this folder. */
#ifndef HM_PLOT_PARTS_H
#define HM_PLOT_PARTS_H

#include "stream/plot/scene.h"

/* Lines of equal x and y, or of longitude and latitude, with their values. */
void hm_draw_grid(hm_printer *out, const hm_scene *view);

/* Each centre's number, where it hides the least. With more than this many there is no room. */
enum { MOST_BADGES = 60 };
void hm_draw_badges(hm_printer *out, const hm_scene *view);

/* The frame, the grid, the sample, the centres and the scale bar. */
void hm_draw_map(hm_printer *out, const hm_scene *view);

double hm_legend_height(const hm_result *result);
void hm_draw_legend(hm_printer *out, const hm_result *result, hm_box frame);

/* The cost of each k, with the line that the elbow was measured from. */
void hm_draw_cost_chart(hm_printer *out, const hm_result *result, hm_box frame);

#endif
