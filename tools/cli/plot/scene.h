/* What the map shows, and where. Degrees are drawn in the plane that the solver used. */
#ifndef CLI_SCENE_H
#define CLI_SCENE_H

#include "plot/svg.h"

typedef struct {
    const hm_result *result;
    size_t *sample; /* indices of solved curves, grouped by centre */
    size_t sample_count;
    hm_point low, high; /* the part of the plane that is worth showing */
    box frame;          /* see scene_place */
    double scale;       /* pixels per unit of the plane */
} scene;

/* Release the scene even after a failure. */
hm_status scene_compose(const hm_result *result, scene *view, hm_error *err);
void scene_release(scene *view);

/* Fits the scene into `frame`, at the same scale along both axes. */
void scene_place(scene *view, box frame);

/* From the input's coordinates to pixels, and back. */
hm_point scene_to_page(const scene *view, hm_point p);
hm_point scene_from_page(const scene *view, hm_point pixel);

bool scene_shows(const scene *view, hm_point pixel);

/* Curves on the page. */
hm_point vertex_pixel(const scene *view, const hm_curves *curves, size_t vertex);
double pixel_length(const scene *view, const hm_curves *curves, size_t index);
hm_point pixel_along(const scene *view, size_t centre, double distance);
double pixels_apart(hm_point a, hm_point b);

#endif
