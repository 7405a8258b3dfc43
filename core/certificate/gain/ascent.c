/* Normalised subgradient ascent with an adaptive step, and a bundle of two slopes at ridges. */
#include "core/certificate/gain/ascent.h"

#include <string.h>

enum { MOST_DIMENSIONS = 2 * (HM_MAX_SEGMENTS + 1) };

#define AFTER_SUCCESS 1.4 /* the step length changes by these factors */
#define AFTER_FAILURE 0.5
#define GATHER_PADDING \
    0.15 /* blocks are gathered for moves of this share of the gaining distance */

typedef struct {
    hm_ascent *ascent;
    const hm_multipliers *prepared;
    hm_probe *probe;
    double padding, work;
    double *gathered; /* a box */
    size_t blocks;    /* that can gain in it */
} ascent_state;

static void gather_around(ascent_state *c, const double *point)
{
    const hm_space *space = c->prepared->space;
    double *low = c->gathered, *high = low + space->dimensions;
    for (size_t j = 0; j < space->dimensions; j++) {
        low[j] = point[j] - c->padding;
        high[j] = point[j] + c->padding;
    }
    c->work += hm_probe_gather(c->probe, c->prepared, low, high);
    if (c->padding > 0)
        c->work += hm_probe_box(c->probe, space, low, high);
    c->blocks = c->probe->count;
}

/* Moves a point into the allowed box and returns its gain. The probe has the slope there. */
static double gain_at(ascent_state *c, double *point)
{
    const hm_space *space = c->prepared->space;
    const double *box = c->ascent->box;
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

static void ascend(ascent_state *c, double step_length)
{
    hm_ascent *ascent = c->ascent;
    size_t dimensions = c->prepared->space->dimensions, bytes = dimensions * sizeof(double);
    double slope[MOST_DIMENSIONS], trial[MOST_DIMENSIONS];
    memcpy(slope, c->probe->slope, bytes);
    for (int step = 0; step < ascent->steps; step++) {
        double gradient = length_of(slope, dimensions);
        if (gradient == 0)
            return;
        for (size_t j = 0; j < dimensions; j++)
            trial[j] = ascent->point[j] + (step_length * (slope[j] / gradient));
        double gain = gain_at(c, trial);
        if (gain > ascent->gain) {
            ascent->gain = gain;
            memcpy(ascent->point, trial, bytes);
            memcpy(slope, c->probe->slope, bytes);
            step_length *= AFTER_SUCCESS;
        } else {
            blend_slopes(slope, c->probe->slope, dimensions);
            step_length *= AFTER_FAILURE;
        }
    }
}

double hm_ascent_run(hm_ascent *ascent, const hm_multipliers *prepared, hm_probe *probe)
{
    double gathered[2 * MOST_DIMENSIONS];
    memset(gathered, 0, 2 * prepared->space->dimensions * sizeof *gathered);
    ascent_state c = {.ascent = ascent, .prepared = prepared, .probe = probe, .gathered = gathered};
    ascent->gain = gain_at(&c, ascent->point);
    if (ascent->gain <= 0 || probe->weight <= 0)
        return c.work;
    double distance = sqrt(ascent->gain / probe->weight);
    c.padding = GATHER_PADDING * distance;
    if (ascent->perturbation > 0) {
        for (size_t j = 0; j < prepared->space->dimensions; j++)
            ascent->point[j] +=
                ascent->perturbation * distance * ((2 * hm_random_uniform(&ascent->random)) - 1);
        ascent->gain = gain_at(&c, ascent->point);
    }
    ascend(&c, ascent->step_length * distance);
    return c.work;
}
