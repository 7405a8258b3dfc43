/* Where the k centres are allowed to be: boxes, which may overlap, each with some of them. */
#ifndef HM_CERTIFICATE_DUAL_REGIONS_H
#define HM_CERTIFICATE_DUAL_REGIONS_H

#include "core/certificate/space/space.h"

/* All zeros is empty. */
typedef struct {
    size_t count, dimensions;
    size_t *centres;
    double *boxes;
    size_t centre_capacity, box_capacity;
} hm_regions;

/* Cuts a region in two at `position` along `dimension`. Either more than `below` of its centres are
 * in the lower part, or all but `below` are in the upper. `upper` says which case is meant. */
typedef struct {
    size_t region, dimension, below;
    double position;
    bool upper;
} hm_cut;

/* The root of the space with all k centres, after these cuts in turn. */
hm_status hm_regions_set(hm_regions *regions, const hm_space *space, size_t k, const hm_cut *cuts,
                         size_t cut_count, hm_error *err);
void hm_regions_free(hm_regions *regions);

static inline double *hm_region_box(const hm_regions *regions, size_t region)
{
    return regions->boxes + (2 * regions->dimensions * region);
}

#endif
