/* The curves as the search sees them: simplified, and ordered by vertex count so that neighbours
 * fill a block evenly. Lengths that are floats have been multiplied by `scale`. */
#ifndef HM_SEARCH_WORKSET_H
#define HM_SEARCH_WORKSET_H

#include "core/base/batch.h"
#include "core/geometry/extents.h"
#include "core/search/distance/workers.h"

typedef struct {
    float reach[HM_EXTENTS];
    float ends[4]; /* the coordinates of the first and last vertex */
} hm_extent;

typedef struct {
    size_t centre_vertices; /* the most */
    bool directed;
    double trim;
} hm_objective;

typedef struct {
    double tolerance;     /* of the simplification, in the curves' own unit */
    size_t most_vertices; /* in a curve, whatever the tolerance */
    float edge_tolerance; /* see hm_block */
} hm_detail;

typedef struct {
    size_t count;
    hm_line *lines;
    double *weights; /* they sum to 1 */
    hm_extent *extents;
    hm_point *vertices;
    bool *in_outline; /* for each vertex: whether a centre made from its curve keeps it */
    size_t longest;   /* vertices in a curve, and at least 2 */
    size_t centre_vertices;
    bool directed;
    double trim;
    hm_point origin; /* of the extents */
    double scale;
    double cost_unit; /* turns a cost on this set into one on the given curves */
    float edge_tolerance;
} hm_workset;

/* The caller frees `set`, also after a failure. */
hm_status hm_workset_build(hm_workset *set, const hm_curves *curves, hm_objective objective,
                           hm_detail detail, hm_workers *workers, hm_error *err);
void hm_workset_free(hm_workset *set);

/* Writes a centre that resembles curve `i`, and gives its vertex count. */
size_t hm_workset_outline(const hm_workset *set, size_t i, hm_point *points);

/* Whether a line is near enough for its squared distances to fit in a float. */
bool hm_workset_can_measure(const hm_workset *set, hm_line line);

hm_extent hm_workset_extent(const hm_workset *set, hm_line line);

/* An allowance for rounding, in squared gaps between this extent and those near it. */
float hm_extent_noise2(const hm_extent *extent);

/* If not, the curves are farther apart than that. */
static inline bool hm_extents_within(const hm_extent *a, const hm_extent *b, bool directed,
                                     float distance2)
{
    typedef float half __attribute__((vector_size(sizeof a->ends), aligned(4), may_alias));
    typedef int64_t flags __attribute__((vector_size(sizeof(half))));
    const half *first = (const half *)a->reach, *second = (const half *)b->reach;
    half low = first[0] - second[0], high = first[1] - second[1];
    flags apart = (flags)((low * low > distance2) | (high * high > distance2));
    if (directed) {
        half ends = *(const half *)a->ends - *(const half *)b->ends;
        apart |= (flags)(ends * ends > distance2);
    }
    return !(apart[0] | apart[1]);
}

#endif
