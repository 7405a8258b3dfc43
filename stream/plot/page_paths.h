/* A scene's curves in the coordinates of the HTML map, within a budget of vertices. */
#ifndef HM_PLOT_PAGE_PATHS_H
#define HM_PLOT_PAGE_PATHS_H

#include "core/base/batch.h"
#include "hausmeans/plot.h"
#include "stream/plot/scene.h"

typedef struct {
    hm_batch curves; /* the centres, the typical curves, and the sample with its outliers */
    double step;     /* to which coordinates may be rounded */

    /* Longitudes run on across the antimeridian, from within half a turn of `meridian`. */
    bool in_degrees;
    double meridian;
    int pole; /* 1 or -1 if the curves come too near one for Web Mercator; else 0 */

    /* Otherwise a point p stands for origin + unit * p. */
    hm_point origin;
    double unit;
} hm_page_paths;

/* The scene must be placed. Free `paths->curves` in any case. */
hm_status hm_page_paths_make(const hm_scene *view, const hm_plot_options *how, hm_page_paths *paths,
                             hm_error *err);

#endif
