/* A relaxation, as a space of centres: each centre is a point, and each curve has a distance to
 * that point which is at most its true distance to the centre. Everything here is in scaled
 * units.
 *
 * A box is `dimensions` low ends followed by as many high ends. Curves sit in slots, near ones
 * together, and a block of slots is what the kernels take or skip as a whole. */
#ifndef HM_CERTIFICATE_SPACE_SPACE_H
#define HM_CERTIFICATE_SPACE_SPACE_H

#include "core/certificate/space/scaling.h"

enum {
    HM_BLOCK_SLOTS = 8,
    HM_KEYS = 4 /* numbers that place a curve; none differs by more than the distance does */
};

typedef struct hm_space hm_space;

/* A question about one box, and its answer. The gain of a centre is the sum over the curves of
 * weight * max(0, multiplier - distance^2). */
typedef struct {
    const double *multipliers; /* by slot */
    double *middle, *radius;   /* of the box */
    uint32_t *blocks;          /* those that can gain in the box are moved to the front */
    size_t count;              /* of `blocks`; on return, of those at the front */

    double gain;           /* at the middle */
    double weight;         /* of the curves that gain, roughly */
    double constant_bound; /* on the gain anywhere in the box */
    /* At a move m from the middle, the gain is at most level + the sum of slope * m - curvature *
     * m^2. A kernel that has no slopes or no curvatures leaves them zero. */
    double level, *slope, *curvature;
} hm_probe;

typedef struct {
    void (*bound)(const hm_space *space, hm_probe *probe);
    /* The squared distances from a block's curves to a point. */
    void (*measure)(const hm_space *space, const double *point, size_t block, double *distances2);
} hm_probe_kernel;

/* What a row of the table holds, when a point is a centre's vertices. */
typedef struct {
    size_t curve_points; /* points on the curve */
    size_t edges;        /* of the curve's outline */
    size_t steps;        /* into which each edge of a centre is cut */
} hm_row_detail;

struct hm_space {
    const hm_scaling *scaling;
    size_t dimensions;
    bool of_vertices; /* a point is a centre's vertices */
    bool exact;       /* the distance is the true one */
    hm_probe_kernel kernel;
    double block_work; /* of one call of the kernel, for each block */
    /* Where a curve in real units lands. For a centre, its distances are then bounded as above. */
    void (*embed)(const hm_space *space, hm_line line, double *point);
    hm_row_detail detail;
    struct hm_feature *features;

    double
        *root; /* a box that holds a best centre for any multipliers up to HM_SCALED_DIAMETER^2 */
    size_t blocks, fields;
    uint32_t *curves; /* by slot; a slot beyond the last curve repeats it, with no weight */
    double *weights;  /* by slot */
    double *keys;     /* HM_KEYS for each slot */
    double *table;    /* for each block and field, HM_BLOCK_SLOTS numbers */
};

/* Orders the curves by `keys`, `width` for each of which the first HM_KEYS are kept, and makes room
 * for the table and the root. The caller has set `scaling`, `dimensions` and `fields`, and frees
 * the space on failure too. */
hm_status hm_space_arrange(hm_space *space, const double *keys, size_t width, hm_error *err);
void hm_space_free(hm_space *space);

/* Reverses a centre that is mirrored. */
void hm_space_orient(const hm_space *space, double *point);

/* A point near the curve in a slot, in a time that does not grow with the curve. */
void hm_space_seed(const hm_space *space, size_t slot, double *point);

static inline size_t hm_space_slots(const hm_space *space)
{
    return space->blocks * HM_BLOCK_SLOTS;
}

/* A slot's first field. The next ones follow at steps of HM_BLOCK_SLOTS. */
static inline double *hm_space_row(const hm_space *space, size_t slot)
{
    return space->table + (slot / HM_BLOCK_SLOTS * space->fields * HM_BLOCK_SLOTS) +
           (slot % HM_BLOCK_SLOTS);
}

static inline hm_line hm_space_line(const hm_space *space, size_t slot)
{
    return hm_line_at(space->scaling->curves, space->curves[slot]);
}

/* Without direction a centre equals its reversal, so the one that runs left to right stands for
 * both. Says whether a box holds none of those. For a point, give it twice. */
static inline bool hm_space_is_mirrored(const hm_space *space, const double *low,
                                        const double *high)
{
    return space->of_vertices && !space->scaling->directed && low[0] > high[space->dimensions - 2];
}

static inline bool hm_space_box_holds(const hm_space *space, const double *box, const double *point)
{
    for (size_t j = 0; j < space->dimensions; j++)
        if (point[j] < box[j] || point[j] > box[space->dimensions + j])
            return false;
    return true;
}

static inline size_t hm_space_widest_side(const hm_space *space, const double *box)
{
    const double *high = box + space->dimensions;
    size_t widest = 0;
    for (size_t j = 1; j < space->dimensions; j++)
        if (high[j] - box[j] > high[widest] - box[widest])
            widest = j;
    return widest;
}

/* Records the probe's block number `at` as one that can gain, of which `*live` came before. */
static inline void hm_probe_keep(hm_probe *probe, size_t at, size_t *live, bool can_gain)
{
    uint32_t block = probe->blocks[at];
    probe->blocks[at] = probe->blocks[*live];
    probe->blocks[*live] = block;
    *live += can_gain;
}

#endif
