#include "core/certificate/relaxation/feature_space.h"

#include "core/base/array.h"
#include "core/base/assert.h"
#include "core/certificate/kernels/kernels.h"

#include <string.h>

/* Work for a block: for each feature, and for all else. */
#define DIMENSION_WORK 0.8
#define BLOCK_WORK 2.5

static double support_of(hm_point direction, const hm_scaling *scaling, hm_line line)
{
    double most = -INFINITY;
    for (size_t i = 0; i < line.count; i++)
        most = hm_max(most, hm_dot(direction, hm_to_scaled(scaling, line.points[i])));
    return most;
}

static double distance_from(hm_point landmark, const hm_scaling *scaling, hm_line line)
{
    hm_point from = hm_to_scaled(scaling, line.points[0]);
    double least2 = hm_distance2(landmark, from);
    for (size_t i = 1; i < line.count; i++) {
        hm_point to = hm_to_scaled(scaling, line.points[i]);
        least2 = hm_min(least2, hm_segment_distance2(landmark, from, to));
        from = to;
    }
    return sqrt(least2);
}

double hm_feature_of(const hm_feature *feature, const hm_scaling *scaling, hm_line line)
{
    if (feature->kind == HM_LANDMARK)
        return distance_from(feature->at, scaling, line);
    if (feature->kind == HM_SUPPORT)
        return support_of(feature->at, scaling, line);
    HM_ASSERT(scaling->directed);
    return hm_dot(feature->at,
                  hm_to_scaled(scaling, line.points[feature->kind == HM_END ? line.count - 1 : 0]));
}

static double counted_feature(const hm_space *space, size_t j, hm_line line, hm_budget *budget)
{
    hm_budget_spend(budget, HM_FEATURE_WORK * (double)line.count);
    return budget->over ? 0 : hm_feature_of(&space->features[j], space->scaling, line);
}

static void embed_features(const hm_space *space, hm_line line, double *point)
{
    for (size_t j = 0; j < space->dimensions; j++)
        point[j] = hm_feature_of(&space->features[j], space->scaling, line);
}

/* Moving a value into the range that the curves have brings it nearer to all of them. */
static void fill_dimension(hm_space *space, size_t j, const double *values)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double value = values[(space->curves[slot] * space->dimensions) + j];
        hm_space_row(space, slot)[j * HM_BLOCK_SLOTS] = value;
        low = hm_min(low, value);
        high = hm_max(high, value);
    }
    space->root[j] = low;
    space->root[space->dimensions + j] = high;
}

static hm_status fill_table(hm_space *space, hm_budget *budget, hm_error *err)
{
    const hm_curves *curves = space->scaling->curves;
    size_t width = space->dimensions;
    double *values = HM_NEW(double, (curves->count * width));
    if (!values)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves->count; i++)
        for (size_t j = 0; j < width; j++)
            values[(i * width) + j] = counted_feature(space, j, hm_line_at(curves, i), budget);
    hm_status status = hm_space_arrange(space, values, width, err);
    for (size_t j = 0; status == HM_OK && j < width; j++)
        fill_dimension(space, j, values);
    free(values);
    return status;
}

hm_status hm_feature_space(hm_space *space, const hm_scaling *scaling, const hm_feature *features,
                           size_t count, hm_cpu cpu, hm_budget *budget, hm_error *err)
{
    *space = (hm_space){.scaling = scaling,
                        .dimensions = count,
                        .kernel = HM_FOR_CPU(cpu, hm_kernels)().feature,
                        .block_work = BLOCK_WORK + (DIMENSION_WORK * (double)count),
                        .embed = embed_features,
                        .features = HM_NEW(hm_feature, count),
                        .fields = count};
    if (!space->features)
        return hm_out_of_memory(err);
    memcpy(space->features, features, count * sizeof *features);
    return fill_table(space, budget, err);
}
