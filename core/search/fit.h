/* Fitting one centre while the others stand still, by stochastic gradient descent. */
#ifndef HM_SEARCH_FIT_H
#define HM_SEARCH_FIT_H

#include "core/search/gauge.h"
#include "core/search/shape.h"

/* The curves that a centre serves or might win. Each one's limit is its squared distance to the
 * nearest other centre, and it costs no more than that. */
typedef struct {
    hm_query *queries; /* in the order of their curves */
    size_t count;
    double cost;
    double radius;    /* the root mean square distance of those it serves */
    double allowance; /* of work for one fit */
    double stiffness; /* the cost of a unit of hm_bending, by which a fit steers too */
} hm_patch;

/* The length below which an edge has no clear direction, in the curves' own unit. */
double hm_patch_blur(const hm_patch *patch, const hm_workset *set);

/* Steps shrink geometrically. Their sizes are shares of the patch's radius. */
typedef struct {
    double first_step, last_step;
    double passes; /* over the patch, within the next two bounds on the number of steps */
    double least_steps, most_steps;
} hm_pace;

/* Moves the shape's vertices, and gives the patch's cost with the result. It may be higher. */
double hm_fit_shape(hm_gauge *gauge, const hm_patch *patch, const hm_pace *pace, hm_shape *shape);

/* Where the shape serves one curve worst: the point `reach` of the way from it to the curve. */
hm_point hm_fit_wish(hm_gauge *gauge, uint32_t curve, const hm_shape *shape, double reach);

#endif
