#include "core/certificate/service.h"

#include "core/base/array.h"

#define FARTHEST2 (HM_FRAME_REACH * HM_FRAME_REACH)
#define GAIN_PER_COST 1.0 /* the gain of all k centres, over their cost */

enum { LEVEL_ROUNDS = 6 };

hm_status hm_service_init(hm_service *service, const hm_space *space, hm_error *err)
{
    size_t slots = hm_space_slots(space);
    *service = (hm_service){space, 0, HM_NEW(uint32_t, slots), HM_NEW(double, slots),
                            HM_NEW(double, slots)};
    return service->labels && service->nearest && service->second ? HM_OK : hm_out_of_memory(err);
}

void hm_service_free(hm_service *service)
{
    free(service->labels);
    free(service->nearest);
    free(service->second);
}

void hm_service_clear(hm_service *service)
{
    service->count = 0;
    for (size_t slot = 0; slot < hm_space_slots(service->space); slot++) {
        service->labels[slot] = 0;
        service->nearest[slot] = service->second[slot] = FARTHEST2;
    }
}

void hm_service_add(hm_service *service, const double *point, hm_budget *budget)
{
    const hm_space *space = service->space;
    for (size_t block = 0; block < space->blocks; block++) {
        double distances2[HM_BLOCK_SLOTS];
        space->kernel.measure(space, point, block, distances2);
        for (size_t i = 0, slot = block * HM_BLOCK_SLOTS; i < HM_BLOCK_SLOTS; i++, slot++) {
            double nearest = service->nearest[slot];
            service->second[slot] = hm_min(service->second[slot], hm_max(nearest, distances2[i]));
            service->nearest[slot] = hm_min(nearest, distances2[i]);
            if (distances2[i] < nearest)
                service->labels[slot] = (uint32_t)service->count;
        }
    }
    service->count++;
    hm_budget_spend(budget, space->block_work * (double)space->blocks);
}

double hm_service_cost(const hm_service *service)
{
    double cost = 0;
    for (size_t slot = 0; slot < hm_space_slots(service->space); slot++)
        cost += service->space->weights[slot] * service->nearest[slot];
    return cost;
}

/* A cluster's multipliers stand `level` above its squared distances, but none above that to the
 * second nearest centre. Its gain is concave in the level, so Newton's steps rise to the goal. */
typedef struct {
    double level, gain, rising_weight;
} cluster;

hm_status hm_service_multipliers(const hm_service *service, double *multipliers, hm_error *err)
{
    const hm_space *space = service->space;
    cluster *clusters = HM_NEW(cluster, service->count);
    if (!clusters)
        return hm_out_of_memory(err);
    double goal = GAIN_PER_COST * hm_service_cost(service) / (double)service->count;
    for (int round = 0; round < LEVEL_ROUNDS; round++) {
        for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
            cluster *own = &clusters[service->labels[slot]];
            double raised = service->nearest[slot] + own->level;
            multipliers[slot] = hm_min(raised, service->second[slot]);
            own->gain += space->weights[slot] * (multipliers[slot] - service->nearest[slot]);
            own->rising_weight += raised <= service->second[slot] ? space->weights[slot] : 0;
        }
        for (cluster *c = clusters; c < clusters + service->count; c++) {
            double rise = c->rising_weight > 0 ? (goal - c->gain) / c->rising_weight : 0;
            *c = (cluster){.level = hm_max(c->level + rise, 0)};
        }
    }
    free(clusters);
    return HM_OK;
}
