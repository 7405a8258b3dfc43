/* What the pair inequalities need to know of the curves, in scaled units: their features, their
 * floors, and lower bounds on the distances between them.
 *
 * Memory allows only so many distances. So the curves form groups, which follow the clusters, and
 * two of different groups count as 0 apart. */
#ifndef HM_CERTIFICATE_PAIRS_TABLE_H
#define HM_CERTIFICATE_PAIRS_TABLE_H

#include "core/base/pool.h"
#include "core/certificate/kernels/pair_kernels.h"
#include "core/certificate/relaxation/feature_space.h"

#include <string.h>

/* Exceeds all that single precision can add to a difference of features. */
#define HM_FLOAT_MARGIN 0x1p-20F

#define HM_APART 0.02 /* clusters lie apart if a table's `touching` is less */

/* Slots from `first` to before `end`. A row spans them in whole blocks. */
typedef struct {
    size_t first, end;
    size_t row_first, row_size;
    size_t offset; /* of the first row in the table's distances */
} hm_pair_group;

typedef struct {
    const hm_scaling *scaling;
    hm_pair_kernels kernels;
    size_t count, slots; /* curves, and the same rounded up to whole blocks */
    size_t cluster_count, group_count;
    double touching; /* the share of the weight that lies about as near to a second centre */
    hm_pair_group *groups;
    /* By slot. */
    uint32_t *curves, *labels, *group_numbers;
    double *weights;
    double *nearest, *second; /* squared distances to the present centres */
    float *floors;            /* on the distance to any centre */
    float *features;          /* HM_PAIR_FEATURES each */
    float *centre_features;   /* the same, by cluster */
    uint16_t *distances;
} hm_pair_table;

typedef struct {
    const hm_curves *centres;
    const hm_feature *features; /* HM_PAIR_FEATURES of them */
    const double *floors;       /* by curve; may be NULL */
    size_t most_group;          /* curves */
    hm_cpu cpu;
    double cut2; /* beyond which a curve is an outlier */
} hm_pair_plan;

/* All but the distances, which are 0. The table is not whole if the budget ran out. The caller
 * frees it, on failure too. */
hm_status hm_pair_table_init(hm_pair_table *table, const hm_scaling *scaling,
                             const hm_pair_plan *plan, hm_budget *budget, hm_error *err);
void hm_pair_table_free(hm_pair_table *table);

/* Fills in the distances: by features, and more closely for as many of the near pairs as
 * `allowance` pays for. */
void hm_pair_table_measure(hm_pair_table *table, double allowance, hm_pool *pool,
                           hm_budget *budget);

static inline const float *hm_pair_features(const hm_pair_table *table, size_t slot)
{
    return table->features + (slot * HM_PAIR_FEATURES);
}

static inline const hm_pair_group *hm_pair_group_of(const hm_pair_table *table, size_t slot)
{
    return &table->groups[table->group_numbers[slot]];
}

/* Starts at the group's `row_first`. */
static inline uint16_t *hm_pair_distances(const hm_pair_table *table, size_t slot)
{
    const hm_pair_group *group = hm_pair_group_of(table, slot);
    return table->distances + group->offset + ((slot - group->first) * group->row_size);
}

/* Rounds down. The distance is below 4. */
static inline uint16_t hm_pack_distance(float distance)
{
    int32_t bits;
    memcpy(&bits, &distance, sizeof bits);
    return bits > HM_PACKED_BASE ? (uint16_t)((bits - HM_PACKED_BASE) >> HM_PACKED_SHIFT) : 0;
}

static inline float hm_unpack_distance(uint16_t packed)
{
    uint32_t bits = packed ? ((uint32_t)packed << HM_PACKED_SHIFT) + HM_PACKED_BASE : 0;
    float distance;
    memcpy(&distance, &bits, sizeof distance);
    return distance;
}

static inline float hm_pair_distance(const hm_pair_table *table, size_t p, size_t q)
{
    const hm_pair_group *group = hm_pair_group_of(table, p);
    return q >= group->first && q < group->end
               ? hm_unpack_distance(hm_pair_distances(table, p)[q - group->row_first])
               : 0;
}

#endif
