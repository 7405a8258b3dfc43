#include "core/certificate/climb.h"

#include <string.h>

enum { MOST_DIMENSIONS = 2 * (HM_MAX_SEGMENTS + 1) };

#define AFTER_SUCCESS 1.4 /* the stride changes by these factors */
#define AFTER_FAILURE 0.5
#define LEEWAY 0.15 /* blocks are gathered for moves of this share of the gaining distance */

typedef struct {
    hm_climb *climb;
    const hm_prices *prices;
    hm_probe *probe;
    double leeway, work;
    double *gathered; /* a box */
    size_t blocks;    /* that can gain in it */
} climber;

static void gather_around(climber *c, const double *point)
{
    const hm_space *space = c->prices->space;
    double *low = c->gathered, *high = low + space->dimensions;
    for (size_t j = 0; j < space->dimensions; j++) {
        low[j] = point[j] - c->leeway;
        high[j] = point[j] + c->leeway;
    }
    c->work += hm_probe_gather(c->probe, c->prices, low, high);
    if (c->leeway > 0)
        c->work += hm_probe_box(c->probe, space, low, high);
    c->blocks = c->probe->count;
}

/* Moves a point into the allowed box and returns its gain. The probe has the slope there. */
static double gain_at(climber *c, double *point)
{
    const hm_space *space = c->prices->space;
    const double *box = c->climb->box;
    hm_space_orient(space, point);
    for (size_t j = 0; j < space->dimensions; j++)
        point[j] = hm_clamp(point[j], box[j], box[space->dimensions + j]);
    if (c->blocks == 0 || !hm_space_box_holds(space, c->gathered, point))
        gather_around(c, point);
    c->probe->count = c->blocks;
    c->work += hm_probe_box(c->probe, space, point, point);
    return hm_space_is_mirrored(space, point, point) ? -1 : c->probe->gain;
}

static double length_of(const double *vector, size_t dimensions)
{
    double length2 = 0;
    for (size_t j = 0; j < dimensions; j++)
        length2 += vector[j] * vector[j];
    return sqrt(length2);
}

/* After a step across a ridge, the shortest blend of the two sides' slopes runs along it. */
static void blend_slopes(double *slope, const double *other, size_t dimensions)
{
    double along = 0, apart2 = 0;
    for (size_t j = 0; j < dimensions; j++) {
        along += slope[j] * (slope[j] - other[j]);
        apart2 += (slope[j] - other[j]) * (slope[j] - other[j]);
    }
    double share = apart2 > 0 ? hm_clamp(along / apart2, 0, 1) : 0;
    for (size_t j = 0; j < dimensions; j++)
        slope[j] += share * (other[j] - slope[j]);
}

static void ascend(climber *c, double stride)
{
    hm_climb *climb = c->climb;
    size_t dimensions = c->prices->space->dimensions, bytes = dimensions * sizeof(double);
    double slope[MOST_DIMENSIONS], trial[MOST_DIMENSIONS];
    memcpy(slope, c->probe->slope, bytes);
    for (int step = 0; step < climb->steps; step++) {
        double steepness = length_of(slope, dimensions);
        if (steepness == 0)
            return;
        for (size_t j = 0; j < dimensions; j++)
            trial[j] = climb->point[j] + (stride * (slope[j] / steepness));
        double gain = gain_at(c, trial);
        if (gain > climb->gain) {
            climb->gain = gain;
            memcpy(climb->point, trial, bytes);
            memcpy(slope, c->probe->slope, bytes);
            stride *= AFTER_SUCCESS;
        } else {
            blend_slopes(slope, c->probe->slope, dimensions);
            stride *= AFTER_FAILURE;
        }
    }
}

double hm_climb_run(hm_climb *climb, const hm_prices *prices, hm_probe *probe)
{
    double gathered[2 * MOST_DIMENSIONS];
    memset(gathered, 0, 2 * prices->space->dimensions * sizeof *gathered);
    climber c = {.climb = climb, .prices = prices, .probe = probe, .gathered = gathered};
    climb->gain = gain_at(&c, climb->point);
    if (climb->gain <= 0 || probe->weight <= 0)
        return c.work;
    double distance = sqrt(climb->gain / probe->weight);
    c.leeway = LEEWAY * distance;
    if (climb->jolt > 0) {
        for (size_t j = 0; j < prices->space->dimensions; j++)
            climb->point[j] +=
                climb->jolt * distance * ((2 * hm_random_uniform(&climb->random)) - 1);
        climb->gain = gain_at(&c, climb->point);
    }
    ascend(&c, climb->stride * distance);
    return c.work;
}
