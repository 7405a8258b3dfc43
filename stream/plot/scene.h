/* What the map shows, and where. Degrees are drawn in the plane that the solver used. */
#ifndef HM_PLOT_SCENE_H
#define HM_PLOT_SCENE_H

#include "stream/plot/svg.h"

typedef struct {
    const hm_result *result;
    size_t *sample; /* indices of solved curves: members grouped by centre, and then outliers */
    size_t sample_count, outlier_count;
    hm_point low, high; /* the part of the plane that is worth showing */
    hm_box frame;       /* see hm_scene_place */
    double scale;       /* pixels per unit of the plane */
} hm_scene;

/* These take about `size` curves. Release the scene even after a failure. */
hm_status hm_scene_compose(const hm_result *result, size_t size, hm_scene *view, hm_error *err);
hm_status hm_scene_of_cluster(const hm_scene *whole, uint32_t centre, size_t size, hm_scene *view,
                              hm_error *err);
void hm_scene_release(hm_scene *view);

/* Fits the scene into `frame`, at the same scale along both axes. */
void hm_scene_place(hm_scene *view, hm_box frame);

/* From the input's coordinates to pixels, and back. */
hm_point hm_scene_to_page(const hm_scene *view, hm_point p);
hm_point hm_scene_from_page(const hm_scene *view, hm_point pixel);

bool hm_scene_shows(const hm_scene *view, hm_point pixel);

/* Whether a curve lies within the part of the plane that is worth showing. */
bool hm_scene_holds(const hm_scene *view, const hm_curves *curves, size_t index);

/* Of the sample, in a placed scene. */
double hm_scene_opacity(const hm_scene *view);

/* Says what the lines are. */
hm_sentence hm_scene_key(const hm_scene *view);

/* Curves on the page. */
hm_point hm_vertex_pixel(const hm_scene *view, const hm_curves *curves, size_t vertex);
double hm_pixel_length(const hm_scene *view, const hm_curves *curves, size_t index);
hm_point hm_pixel_along(const hm_scene *view, size_t centre, double distance);
double hm_pixels_apart(hm_point a, hm_point b);

#endif
