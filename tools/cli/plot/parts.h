/* The parts of the plot, one in each file of this folder. */
#ifndef CLI_PARTS_H
#define CLI_PARTS_H

#include "plot/scene.h"

/* Lines of equal x and y, or of longitude and latitude, with their values. */
void draw_grid(output *out, const scene *view);

/* Each centre's number, where it hides the least. With more than this many there is no room. */
enum { MOST_BADGES = 60 };
void draw_badges(output *out, const scene *view);

/* The frame, the grid, the sample, the centres and the scale bar. */
void draw_map(output *out, const scene *view);

double legend_height(const hm_result *result);
void draw_legend(output *out, const hm_result *result, box frame);

/* The cost of each k, with the line that the elbow was measured from. */
void draw_sweep(output *out, const hm_result *result, box frame);

#endif
