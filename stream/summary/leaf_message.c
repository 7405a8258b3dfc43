#include "stream/summary/leaf_message.h"

#include "core/base/array.h"
#include "core/coreset/sampling/exact_centres.h"
#include "core/coreset/sketch/plane.h"

#include <string.h>

enum { CENTRE_VALUES = 2 * HM_LANES, RATE_VALUES = 4, SAMPLER_VALUES = 2 };

_Static_assert(sizeof(hm_sketch) == CENTRE_VALUES * sizeof(float), "stored as it lies in memory");
_Static_assert(sizeof(hm_rate) == RATE_VALUES * sizeof(double), "stored as it lies in memory");
_Static_assert(sizeof(hm_sampler) == SAMPLER_VALUES * sizeof(double),
               "stored as it lies in memory");

/* Their vertices were floats to begin with, so nothing is lost. */
static hm_status write_exact_centres(const hm_batch *curves, Hm__Summary__Leaf *message,
                                     hm_error *err)
{
    size_t vertices = hm_batch_vertex_total(curves);
    message->n_vertex_counts = curves->count;
    message->vertex_counts = HM_NEW(uint32_t, curves->count);
    message->n_centres = 2 * vertices;
    message->centres = HM_NEW(float, 2 * vertices);
    if (!message->vertex_counts || !message->centres)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves->count; i++)
        message->vertex_counts[i] = (uint32_t)(curves->starts[i + 1] - curves->starts[i]);
    for (size_t i = 0; i < vertices; i++) {
        message->centres[2 * i] = (float)curves->vertices[i].x;
        message->centres[2 * i + 1] = (float)curves->vertices[i].y;
    }
    return HM_OK;
}

hm_status hm_leaf_to_message(const hm_leaf *leaf, Hm__Summary__Leaf *message, hm_error *err)
{
    size_t strata = hm_leaf_strata(leaf);
    hm__summary__leaf__init(message);
    message->origin_x = leaf->bicriteria.plane.origin.x;
    message->origin_y = leaf->bicriteria.plane.origin.y;
    message->scale = leaf->bicriteria.plane.scale;
    message->enough2 = leaf->bicriteria.exact.enough2;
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
    return hm_bicriteria_is_exact(&leaf->bicriteria)
               ? write_exact_centres(&leaf->bicriteria.exact.curves, message, err)
               : HM_OK;
}

void hm_leaf_message_free(Hm__Summary__Leaf *message)
{
    free(message->passed);
    free(message->vertex_counts);
    if (message->n_vertex_counts > 0)
        free(message->centres);
}

static size_t count_centres(const Hm__Summary__Leaf *message)
{
    return message->n_vertex_counts ? message->n_vertex_counts : message->n_centres / CENTRE_VALUES;
}

static bool has_matching_centres(const Hm__Summary__Leaf *message)
{
    size_t vertices = 0;
    for (size_t i = 0; i < message->n_vertex_counts; i++) {
        if (message->vertex_counts[i] < 1 ||
            message->vertex_counts[i] > HM_MAX_EXACT_CENTRE_VERTICES)
            return false;
        vertices += message->vertex_counts[i];
    }
    return vertices <= HM_MAX_EXACT_VERTICES &&
           message->n_centres == (vertices ? 2 * vertices : count_centres(message) * CENTRE_VALUES);
}

static bool has_matching_counts(const Hm__Summary__Leaf *message, size_t coresets)
{
    size_t centres = count_centres(message), strata = centres * HM_BANDS;
    return centres > 0 && centres <= HM_MAX_BICRITERIA_CENTRES && has_matching_centres(message) &&
           message->n_rates == centres * RATE_VALUES && message->n_passed == strata &&
           message->n_samplers == strata * coresets * SAMPLER_VALUES;
}

static bool has_values_in_range(const Hm__Summary__Leaf *message, hm_units units)
{
    hm_point origin = {message->origin_x, message->origin_y};
    hm_curve point = hm_plain_curve((hm_line){&origin, 1});
    bool valid = hm_curve_check(&point, units, NULL) == HM_OK && message->scale > 0 &&
                 isfinite(message->scale) && !isinf(message->opened_time) && message->enough2 >= 0;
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

static hm_status read_exact_centres(const Hm__Summary__Leaf *message, hm_exact_centres *centres,
                                    hm_error *err)
{
    const float *values = message->centres;
    for (size_t i = 0; i < message->n_vertex_counts; i++) {
        hm_point vertices[HM_MAX_EXACT_CENTRE_VERTICES];
        for (size_t v = 0; v < message->vertex_counts[i]; v++, values += 2)
            vertices[v] = (hm_point){values[0], values[1]};
        HM_TRY(hm_exact_centres_add(centres, (hm_line){vertices, message->vertex_counts[i]}, err));
    }
    return HM_OK;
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
                                .count = count_centres(message),
                                .centres = (hm_sketch *)message->centres};
    bicriteria.exact.enough2 = message->enough2;
    hm_status status = read_exact_centres(message, &bicriteria.exact, err);
    if (status == HM_OK)
        status = hm_leaf_create(leaf, &bicriteria, coresets, err);
    hm_exact_centres_free(&bicriteria.exact);
    HM_TRY(status);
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
