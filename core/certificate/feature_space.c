#include "core/certificate/feature_space.h"

#include "core/base/array.h"
#include "core/certificate/kernels/kernels.h"

#include <string.h>

/* Work for a block: for each feature, and for all else. */
#define FEATURE_WORK 0.8
#define BLOCK_WORK 2.5

double hm_feature_of(const hm_feature *feature, const hm_frame *frame, hm_line line)
{
    double most = -INFINITY;
    for (size_t i = 0; i < line.count; i++)
        most = hm_max(most, hm_dot(feature->direction, hm_into_frame(frame, line.points[i])));
    return most;
}

static void embed_features(const hm_space *space, hm_line line, double *point)
{
    for (size_t j = 0; j < space->dimensions; j++)
        point[j] = hm_feature_of(&space->features[j], space->frame, line);
}

static hm_status arrange_by_features(hm_space *space, hm_error *err)
{
    const hm_curves *curves = space->frame->curves;
    double *keys = HM_NEW(double, curves->count *HM_KEYS);
    if (!keys)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves->count; i++)
        for (size_t j = 0; j < HM_KEYS; j++)
            keys[(i * HM_KEYS) + j] =
                hm_feature_of(&space->features[j], space->frame, hm_line_at(curves, i));
    hm_status status = hm_space_arrange(space, keys, err);
    free(keys);
    return status;
}

/* Moving a value into the range that the curves have brings it nearer to all of them. */
static void fill_dimension(hm_space *space, size_t j)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double value = j < HM_KEYS ? space->keys[(slot * HM_KEYS) + j]
                                   : hm_feature_of(&space->features[j], space->frame,
                                                   hm_space_line(space, slot));
        hm_space_row(space, slot)[j * HM_BLOCK] = value;
        low = hm_min(low, value);
        high = hm_max(high, value);
    }
    space->root[j] = low;
    space->root[space->dimensions + j] = high;
}

hm_status hm_feature_space(hm_space *space, const hm_frame *frame, const hm_feature *features,
                           size_t count, hm_cpu cpu, hm_error *err)
{
    *space = (hm_space){.frame = frame,
                        .dimensions = count,
                        .kernel = HM_FOR_CPU(cpu, hm_kernels)().feature,
                        .block_work = BLOCK_WORK + (FEATURE_WORK * (double)count),
                        .embed = embed_features,
                        .features = HM_NEW(hm_feature, count),
                        .fields = count};
    if (!space->features)
        return hm_out_of_memory(err);
    memcpy(space->features, features, count * sizeof *features);
    HM_TRY(arrange_by_features(space, err));
    for (size_t j = 0; j < count; j++)
        fill_dimension(space, j);
    return HM_OK;
}
