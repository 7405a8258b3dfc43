#include "core/certificate/dual/regions.h"

#include "core/base/array.h"
#include "core/base/assert.h"

#include <string.h>

static void apply(hm_regions *regions, hm_cut cut)
{
    size_t part = cut.region, all = regions->centres[part];
    HM_ASSERT(cut.below < all); /* so that the two cases cover all */
    size_t moved = cut.upper ? all - cut.below : cut.below + 1;
    if (moved < all) {
        part = regions->count++;
        regions->centres[cut.region] -= moved;
        regions->centres[part] = moved;
        memcpy(hm_region_box(regions, part), hm_region_box(regions, cut.region),
               2 * regions->dimensions * sizeof(double));
    }
    hm_region_box(regions, part)[cut.dimension + (cut.upper ? 0 : regions->dimensions)] =
        cut.position;
}

hm_status hm_regions_set(hm_regions *regions, const hm_space *space, size_t k, const hm_cut *cuts,
                         size_t cut_count, hm_error *err)
{
    size_t most = hm_min_size(k, cut_count + 1), box_size = 2 * space->dimensions;
    HM_TRY(HM_RESERVE(regions->centres, regions->centre_capacity, most, err));
    HM_TRY(HM_RESERVE(regions->boxes, regions->box_capacity, most * box_size, err));
    regions->count = 1;
    regions->dimensions = space->dimensions;
    regions->centres[0] = k;
    memcpy(regions->boxes, space->root, box_size * sizeof(double));
    for (size_t i = 0; i < cut_count; i++)
        apply(regions, cuts[i]);
    return HM_OK;
}

void hm_regions_free(hm_regions *regions)
{
    free(regions->centres);
    free(regions->boxes);
}
