/* Fitting one centre while the others stand still, by stochastic gradient descent. */
#ifndef HM_SEARCH_SGD_H
#define HM_SEARCH_SGD_H

#include "core/search/distance/evaluator.h"
#include "core/search/local/shape.h"

/* The curves that a centre serves or might win. Each one's limit is its squared distance to the
 * nearest other centre, and it costs no more than that. Outliers are not among them: a fit that
 * helps a fixed set of inliers lowers the trimmed cost too, as in k-means-- (Chawla and Gionis,
 * 2013). */
typedef struct {
    hm_query *queries; /* in the order of their curves */
    size_t count;
    const double *weights; /* by curve, less what a trim leaves out */
    double weight, cost;
    double radius;    /* the root mean square distance of those it serves */
    double allowance; /* of work for one fit */
    /* A fit also steers by these penalties: the cost of a unit of hm_curvature and of hm_deviation.
     */
    double curvature_weight, deviation_weight;
} hm_neighbourhood;

/* The length below which an edge has no clear direction, in the curves' own unit. */
double hm_neighbourhood_smoothing(const hm_neighbourhood *neighbourhood, const hm_workset *set);

/* Steps shrink geometrically. Their sizes are shares of the neighbourhood's radius. */
typedef struct {
    double first_step, last_step;
    double passes; /* over the neighbourhood, within the next two bounds on the number of steps */
    double least_steps, most_steps;
} hm_schedule;

/* Moves the shape's vertices, and gives the neighbourhood's cost with the result. It may be higher.
 */
double hm_sgd_fit(hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood,
                  const hm_schedule *schedule, hm_shape *shape);

/* Where the shape serves one curve worst: the point `reach` of the way from it to the curve. */
hm_point hm_sgd_worst_point(hm_evaluator *evaluator, uint32_t curve, const hm_shape *shape,
                            double reach);

#endif
