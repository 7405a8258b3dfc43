#include "core/certificate/dual/assignment.h"

#include "core/base/array.h"

#define FARTHEST2 (HM_SCALED_DIAMETER * HM_SCALED_DIAMETER)

enum { LEVEL_ROUNDS = 6 };

hm_status hm_assignment_init(hm_assignment *assignment, const hm_space *space, hm_error *err)
{
    size_t slots = hm_space_slots(space);
    *assignment = (hm_assignment){space, 0, HM_NEW(uint32_t, slots), HM_NEW(double, slots),
                                  HM_NEW(double, slots)};
    return assignment->labels && assignment->nearest && assignment->second ? HM_OK
                                                                           : hm_out_of_memory(err);
}

void hm_assignment_free(hm_assignment *assignment)
{
    free(assignment->labels);
    free(assignment->nearest);
    free(assignment->second);
}

void hm_assignment_clear(hm_assignment *assignment)
{
    assignment->count = 0;
    for (size_t slot = 0; slot < hm_space_slots(assignment->space); slot++) {
        assignment->labels[slot] = 0;
        assignment->nearest[slot] = assignment->second[slot] = FARTHEST2;
    }
}

void hm_assignment_add(hm_assignment *assignment, const double *point, hm_budget *budget)
{
    const hm_space *space = assignment->space;
    for (size_t block = 0; block < space->blocks; block++) {
        double distances2[HM_BLOCK_SLOTS];
        space->kernel.measure(space, point, block, distances2);
        for (size_t i = 0, slot = block * HM_BLOCK_SLOTS; i < HM_BLOCK_SLOTS; i++, slot++) {
            double nearest = assignment->nearest[slot];
            assignment->second[slot] =
                hm_min(assignment->second[slot], hm_max(nearest, distances2[i]));
            assignment->nearest[slot] = hm_min(nearest, distances2[i]);
            if (distances2[i] < nearest)
                assignment->labels[slot] = (uint32_t)assignment->count;
        }
    }
    assignment->count++;
    hm_budget_spend(budget, space->block_work * (double)space->blocks);
}

hm_status hm_capped_cost(const hm_scaling *scaling, const double *distances2, const double *weights,
                         size_t count, double *cost, double *tau, hm_error *err)
{
    HM_TRY(hm_trimmed_cost(distances2, weights, count, scaling->trim, cost, tau, err));
    *tau = hm_min(*tau, FARTHEST2);
    *cost = 0;
    for (size_t i = 0; i < count; i++)
        *cost += weights[i] * hm_min(distances2[i], *tau);
    *cost = hm_max(*cost - (scaling->outlier_weight * *tau), 0);
    return HM_OK;
}

hm_status hm_assignment_cost(const hm_assignment *assignment, double *cost, hm_error *err)
{
    const hm_space *space = assignment->space;
    double tau;
    return hm_capped_cost(space->scaling, assignment->nearest, space->weights,
                          hm_space_slots(space), cost, &tau, err);
}

hm_clusters hm_assignment_clusters(const hm_assignment *assignment)
{
    const hm_space *space = assignment->space;
    return (hm_clusters){hm_space_slots(space), assignment->count,  space->weights,
                         assignment->nearest,   assignment->second, assignment->labels};
}

/* A cluster's multipliers stand `level` above its squared distances, but none above that to the
 * second nearest centre or the cut. Its gain is concave in the level, so Newton's steps rise to the
 * goal. */
typedef struct {
    double level, gain, rising_weight;
} cluster;

hm_status hm_level_multipliers(const hm_scaling *scaling, hm_clusters given, double gain_per_cost,
                               double *multipliers, hm_error *err)
{
    double cost, tau;
    HM_TRY(hm_capped_cost(scaling, given.nearest, given.weights, given.count, &cost, &tau, err));
    cluster *clusters = HM_NEW(cluster, given.centres);
    if (!clusters)
        return hm_out_of_memory(err);
    double goal = gain_per_cost * cost / (double)given.centres;
    for (int round = 0; round < LEVEL_ROUNDS; round++) {
        for (size_t slot = 0; slot < given.count; slot++) {
            cluster *own = &clusters[given.labels[slot]];
            double raised = given.nearest[slot] + own->level;
            double most = hm_min(given.second[slot], tau);
            multipliers[slot] = hm_min(raised, most);
            own->gain += given.weights[slot] * hm_max(multipliers[slot] - given.nearest[slot], 0);
            own->rising_weight += raised <= most ? given.weights[slot] : 0;
        }
        for (cluster *c = clusters; c < clusters + given.centres; c++) {
            double rise = c->rising_weight > 0 ? (goal - c->gain) / c->rising_weight : 0;
            *c = (cluster){.level = hm_max(c->level + rise, 0)};
        }
    }
    free(clusters);
    return HM_OK;
}
