/* A set of centres, with each curve's nearest two kept up to date as centres come, move and go. */
#ifndef HM_SEARCH_PARTITION_H
#define HM_SEARCH_PARTITION_H

#include "core/search/local/sgd.h"

#define HM_NO_CENTRE UINT32_MAX

/* A missing centre is HM_NO_CENTRE, infinitely far. */
typedef struct {
    uint32_t nearest, second;
    float nearest2, second2;
} hm_nearest_two;

typedef struct {
    size_t vertex_count;
    hm_extent extent;
    size_t members; /* this and the next three leave outliers out */
    double weight;
    double cost;         /* of the curves it serves */
    double removal_cost; /* what they would cost more without it */
    double reassigned;   /* the cost of the curves it has gained or lost since it was last fitted */
    bool is_idle;        /* no member is nearer to it than to another centre */
} hm_centre;

typedef struct {
    const hm_workset *set;
    size_t count;
    hm_centre *centres;
    hm_point *points; /* set->centre_vertices for each centre */
    hm_nearest_two *assignments;
    hm_cut cut;
    double cost; /* trimmed */
} hm_partition;

/* Starts with no centres and room for `capacity`. The caller frees it, also after a failure. */
hm_status hm_partition_init(hm_partition *partition, const hm_workset *set, size_t capacity,
                            hm_error *err);
void hm_partition_free(hm_partition *partition);
size_t hm_partition_bytes(const hm_workset *set, size_t capacity);

void hm_partition_copy(hm_partition *to, const hm_partition *from);

static inline hm_line hm_partition_line(const hm_partition *partition, size_t centre)
{
    return (hm_line){partition->points + centre * partition->set->centre_vertices,
                     partition->centres[centre].vertex_count};
}

/* Replaces a centre, or adds one if `centre` is their count. */
void hm_partition_place(hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                        hm_line line);

/* The last centre takes the removed one's number. */
void hm_partition_remove(hm_partition *partition, hm_evaluator *evaluator, size_t centre);

/* What the cost would be with one more centre. */
double hm_partition_cost_with(const hm_partition *partition, hm_evaluator *evaluator, hm_line line);

/* The neighbourhood lives in evaluator->neighbours. */
hm_neighbourhood hm_partition_neighbourhood(const hm_partition *partition, hm_evaluator *evaluator,
                                            size_t centre);

/* Whether one more centre might lower the cost. */
bool hm_partition_can_use_more(const hm_partition *partition);

/* Whether every centre would be missed by more than any cluster costs. Then no centre is better
 * spent elsewhere, and only their shapes are in question. */
bool hm_partition_is_separated(const hm_partition *partition);

/* Draws an inlier by its cost. */
uint32_t hm_partition_draw_member(const hm_partition *partition, hm_evaluator *evaluator);

/* D^2 sampling of a curve that a new centre might help, with distances capped at the cut so that
 * far outliers are not favoured. While there are no centres it draws by weight. */
uint32_t hm_partition_draw_seed(const hm_partition *partition, hm_evaluator *evaluator);

/* Replaces the contents of `out` by the centres. */
hm_status hm_partition_export(const hm_partition *partition, hm_batch *out, hm_error *err);

#endif
