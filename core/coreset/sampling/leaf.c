#include "core/coreset/sampling/leaf.h"

#include "core/base/array.h"
#include "core/base/scalar.h"

#include <string.h>

hm_status hm_leaf_create(hm_leaf *leaf, const hm_bicriteria *bicriteria, size_t coresets,
                         hm_error *err)
{
    *leaf = (hm_leaf){.coresets = coresets};
    HM_TRY(hm_bicriteria_copy(&leaf->bicriteria, bicriteria, err));
    leaf->rates = HM_NEW(hm_rate, bicriteria->count);
    leaf->skips = HM_NEW(hm_stratum_skip, hm_leaf_strata(leaf));
    leaf->samplers = HM_NEW(hm_sampler, hm_leaf_strata(leaf) * coresets);
    return leaf->rates && leaf->skips && leaf->samplers ? HM_OK : hm_out_of_memory(err);
}

static void update_skip(hm_leaf *leaf, size_t stratum)
{
    double room = 1;
    for (size_t i = 0; i < leaf->coresets; i++)
        room = hm_min(room, hm_sampler_room(&leaf->samplers[stratum * leaf->coresets + i]));
    leaf->skips[stratum].room = room;
}

void hm_leaf_update_skips(hm_leaf *leaf)
{
    for (size_t stratum = 0; stratum < hm_leaf_strata(leaf); stratum++)
        update_skip(leaf, stratum);
}

hm_status hm_leaf_copy(hm_leaf *leaf, const hm_leaf *from, hm_error *err)
{
    *leaf = (hm_leaf){0};
    if (!hm_leaf_samples(from))
        return HM_OK;
    HM_TRY(hm_leaf_create(leaf, &from->bicriteria, from->coresets, err));
    size_t strata = hm_leaf_strata(from);
    leaf->opened = from->opened;
    memcpy(leaf->rates, from->rates, from->bicriteria.count * sizeof *leaf->rates);
    memcpy(leaf->skips, from->skips, strata * sizeof *leaf->skips);
    memcpy(leaf->samplers, from->samplers, strata * from->coresets * sizeof *leaf->samplers);
    return HM_OK;
}

void hm_leaf_free(hm_leaf *leaf)
{
    hm_bicriteria_free(&leaf->bicriteria);
    free(leaf->rates);
    free(leaf->skips);
    free(leaf->samplers);
    *leaf = (hm_leaf){0};
}

uint16_t hm_leaf_decide(hm_leaf *leaf, size_t stratum, double probability, hm_random *random)
{
    hm_sampler *samplers = &leaf->samplers[stratum * leaf->coresets];
    unsigned takers = 0;
    for (size_t i = 0; i < leaf->coresets; i++) {
        samplers[i].reached += leaf->skips[stratum].passed;
        takers |= (unsigned)hm_sampler_take(&samplers[i], probability, random) << i;
    }
    leaf->skips[stratum].passed = 0;
    update_skip(leaf, stratum);
    return (uint16_t)takers;
}
