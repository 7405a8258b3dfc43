/* Each cluster's medoid: the member whose distances to the other members add up to the least. */
#ifndef HM_SOLVE_MEDOID_H
#define HM_SOLVE_MEDOID_H

#include "core/solve/sample.h"

typedef struct {
    size_t *members; /* for each cluster, an index into the sample; SIZE_MAX if it is empty */
    /* Estimates of the cost of the clusters of several members, about medoids and about centres. */
    double cost, centre_cost;
} hm_medoids;

/* Approximate: a few candidates are measured against a systematic sample of the members. The
 * sample must have been measured. Release `out` after a failure too. */
hm_status hm_medoids_find(const hm_job *job, const hm_sample *sample, size_t cluster_count,
                          hm_medoids *out, hm_error *err);

/* A medoid carries its own noise, so it beats the centre only if that has too few segments. */
static inline bool hm_medoids_beat_centres(const hm_medoids *medoids)
{
    return medoids->cost < 0.8 * medoids->centre_cost;
}

static inline void hm_medoids_free(hm_medoids *medoids)
{
    free(medoids->members);
    medoids->members = NULL;
}

#endif
