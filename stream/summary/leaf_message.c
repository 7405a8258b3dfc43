#include "stream/summary/leaf_message.h"

#include "core/base/array.h"
#include "core/coreset/sketch/plane.h"

#include <string.h>

enum { CENTRE_VALUES = 2 * HM_LANES, RATE_VALUES = 4, SAMPLER_VALUES = 2 };

_Static_assert(sizeof(hm_sketch) == CENTRE_VALUES * sizeof(float), "stored as it lies in memory");
_Static_assert(sizeof(hm_rate) == RATE_VALUES * sizeof(double), "stored as it lies in memory");
_Static_assert(sizeof(hm_sampler) == SAMPLER_VALUES * sizeof(double),
               "stored as it lies in memory");

hm_status hm_leaf_to_message(const hm_leaf *leaf, Hm__Summary__Leaf *message, hm_error *err)
{
    size_t strata = hm_leaf_strata(leaf);
    hm__summary__leaf__init(message);
    message->origin_x = leaf->bicriteria.plane.origin.x;
    message->origin_y = leaf->bicriteria.plane.origin.y;
    message->scale = leaf->bicriteria.plane.scale;
    message->opened_position = leaf->opened.position;
    message->opened_time = leaf->opened.time;
    message->n_centres = leaf->bicriteria.count * CENTRE_VALUES;
    message->centres = (float *)leaf->bicriteria.centres;
    message->n_rates = leaf->bicriteria.count * RATE_VALUES;
    message->rates = (double *)leaf->rates;
    message->n_samplers = strata * leaf->coresets * SAMPLER_VALUES;
    message->samplers = (double *)leaf->samplers;
    message->n_passed = strata;
    message->passed = HM_NEW(double, strata);
    if (!message->passed)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < strata; i++)
        message->passed[i] = leaf->skips[i].passed;
    return HM_OK;
}

static bool has_matching_counts(const Hm__Summary__Leaf *message, size_t coresets)
{
    size_t centres = message->n_centres / CENTRE_VALUES, strata = centres * HM_BANDS;
    return centres > 0 && centres <= HM_MAX_BICRITERIA_CENTRES &&
           message->n_centres == centres * CENTRE_VALUES &&
           message->n_rates == centres * RATE_VALUES && message->n_passed == strata &&
           message->n_samplers == strata * coresets * SAMPLER_VALUES;
}

static bool has_values_in_range(const Hm__Summary__Leaf *message, hm_units units)
{
    hm_point origin = {message->origin_x, message->origin_y};
    hm_curve point = hm_plain_curve((hm_line){&origin, 1});
    bool valid = hm_curve_check(&point, units, NULL) == HM_OK && message->scale > 0 &&
                 isfinite(message->scale) && !isinf(message->opened_time);
    for (size_t i = 0; i < message->n_centres; i++)
        valid = valid && fabsf(message->centres[i]) <= 2 * HM_SKETCH_LIMIT;
    for (size_t i = 0; i < message->n_rates; i++)
        valid = valid && message->rates[i] >= 0 && isfinite(message->rates[i]);
    for (size_t i = 0; i < message->n_samplers; i += SAMPLER_VALUES) {
        double reached = message->samplers[i], target = message->samplers[i + 1];
        valid = valid && reached >= 0 && reached < 1 && reached <= target && target <= 1;
    }
    return valid;
}

hm_status hm_leaf_from_message(const Hm__Summary__Leaf *message, hm_units units, size_t coresets,
                               hm_leaf *leaf, hm_error *err)
{
    if (!has_matching_counts(message, coresets))
        return hm_fail(err, HM_ERR_DATA, "the columns of its leaf disagree in length");
    if (!has_values_in_range(message, units))
        return hm_fail(err, HM_ERR_DATA, "a value in its leaf is out of range");
    hm_point origin = {message->origin_x, message->origin_y};
    hm_bicriteria bicriteria = {.plane = hm_sketch_plane_at(units, origin, message->scale),
                                .count = message->n_centres / CENTRE_VALUES,
                                .centres = (hm_sketch *)message->centres};
    HM_TRY(hm_leaf_create(leaf, &bicriteria, coresets, err));
    leaf->opened = (hm_moment){message->opened_position, message->opened_time};
    memcpy(leaf->rates, message->rates, message->n_rates * sizeof(double));
    memcpy(leaf->samplers, message->samplers, message->n_samplers * sizeof(double));
    hm_leaf_update_skips(leaf);
    for (size_t i = 0; i < message->n_passed; i++) {
        leaf->skips[i].passed = message->passed[i];
        if (!(message->passed[i] >= 0 && message->passed[i] <= leaf->skips[i].room))
            return hm_fail(err, HM_ERR_DATA, "a sampler in its leaf has passed its target");
    }
    return HM_OK;
}
