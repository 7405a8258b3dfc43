/* k-medoids on a matrix of squared distances, for one k after another. It is far quicker than the
 * search, and seldom ends in a poor local optimum, so its costs are smooth enough to choose k by.
 */
#ifndef HM_SOLVE_CHOICE_K_MEDOIDS_H
#define HM_SOLVE_CHOICE_K_MEDOIDS_H

#include "core/base/error.h"

typedef struct {
    const double *matrix; /* count x count, symmetric */
    const double *weights;
    size_t count;
    double trim;

    size_t k;
    size_t *medoids;
    double cost, cut2; /* as in hm_solution */
    /* For each curve: its nearest medoid, as an index into `medoids`, and the two least entries. */
    size_t *nearest;
    double *first2, *second2;
    double *losses; /* scratch, one for each medoid */
} hm_k_medoids;

/* Set the first four fields and zero the rest. Release with hm_k_medoids_free in any case. */
hm_status hm_k_medoids_begin(hm_k_medoids *state, hm_error *err);

/* Raises k, which must be below the count, by one. The cost never rises. */
hm_status hm_k_medoids_grow(hm_k_medoids *state, hm_error *err);

/* As hm_silhouette. */
double hm_k_medoids_silhouette(const hm_k_medoids *state);

void hm_k_medoids_free(hm_k_medoids *state);

#endif
