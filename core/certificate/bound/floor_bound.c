/* With each multiplier at its curve's squared floor, no centre gains anything. So
 *     cost >= sum of w min(floor^2, tau) - s W tau. */
#include "core/certificate/bound/floor_bound.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/certificate/dual/assignment.h"
#include "core/certificate/relaxation/floors.h"

enum { SAMPLES = 12 };

static hm_status floor_of(hm_proof *proof, size_t curve, hm_cpu cpu, double *floor, hm_error *err)
{
    const hm_problem *problem = proof->problem;
    return hm_curve_floor(&proof->scaling, hm_line_at(&problem->curves, curve), problem->segments,
                          cpu, &proof->budget, floor, err);
}

/* From one curve of each of some equal stretches of the list. */
static hm_status forecast(hm_proof *proof, hm_cpu cpu, double *cost, hm_error *err)
{
    size_t count = proof->problem->curves.count, samples = hm_min_size(count, SAMPLES);
    hm_random random = {proof->problem->seed};
    *cost = 0;
    for (size_t i = 0; i < samples && !proof->budget.over; i++) {
        size_t first = i * count / samples, size = ((i + 1) * count / samples) - first;
        size_t curve = first + hm_random_below(&random, size);
        double floor;
        HM_TRY(floor_of(proof, curve, cpu, &floor, err));
        *cost += (double)size * hm_scaled_weight(&proof->scaling, curve) * floor * floor;
    }
    return HM_OK;
}

static hm_status offer_floors(hm_proof *proof, const double *floors, uint32_t *curves,
                              double *multipliers, double *weights, hm_error *err)
{
    size_t count = proof->problem->curves.count;
    for (uint32_t i = 0; i < count; i++) {
        curves[i] = i;
        weights[i] = hm_scaled_weight(&proof->scaling, i);
        multipliers[i] = floors[i] * floors[i];
    }
    double cost, tau;
    HM_TRY(hm_capped_cost(&proof->scaling, multipliers, weights, count, &cost, &tau, err));
    for (size_t i = 0; i < count; i++)
        multipliers[i] = hm_min(multipliers[i], tau);
    hm_proof_offer_evidence(proof, curves, multipliers,
                            hm_sum_multipliers(multipliers, weights, count), 0);
    return HM_OK;
}

hm_status hm_bound_by_floors(hm_proof *proof, double worthwhile, double **floors, hm_error *err)
{
    size_t count = proof->problem->curves.count;
    hm_cpu cpu = hm_cpu_level();
    double cost;
    *floors = NULL;
    HM_TRY(forecast(proof, cpu, &cost, err));
    if (cost <= worthwhile)
        return HM_OK;
    *floors = HM_NEW(double, count);
    if (!*floors)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < count && !proof->budget.over; i++)
        HM_TRY(floor_of(proof, i, cpu, *floors + i, err));
    uint32_t *curves = HM_NEW(uint32_t, count);
    double *values = HM_NEW(double, 2 * count);
    hm_status status = curves && values
                           ? offer_floors(proof, *floors, curves, values, values + count, err)
                           : hm_out_of_memory(err);
    free(curves);
    free(values);
    return status;
}
