/* The Hausdorff distance from a block of curves to one centre, and its gradient, in single
 * precision. It steers the search; no reported cost comes from it. */
#ifndef HM_SEARCH_KERNEL_H
#define HM_SEARCH_KERNEL_H

#include "core/base/curves.h"

enum { HM_BLOCK = 16, HM_CONTACTS = 2 };

typedef struct {
    hm_line centre; /* two or more vertices */
    hm_line curves[HM_BLOCK];
    size_t longest;          /* at least 2, and no curve has more vertices */
    double scale;            /* lengths are multiplied by it, here and in the answer */
    float tolerance;         /* the share of a distance that may be missed inside an edge */
    float limits2[HM_BLOCK]; /* answers are capped at these */
    bool directed;           /* the distances between the starts and between the ends count too */
    bool wants_contacts;
} hm_block;

/* The gradient of half the squared distance with respect to one point of the centre. */
typedef struct {
    float position[HM_BLOCK]; /* edge number plus the share of that edge */
    float x[HM_BLOCK], y[HM_BLOCK];
} hm_contacts;

typedef struct {
    float distances2[HM_BLOCK];
    /* A farthest point inside an edge is equally far from two places, and both count. Set only
     * for distances below their limit. */
    hm_contacts contacts[HM_CONTACTS];
    unsigned curve_splits, centre_splits; /* points tried inside edges, for counting work */
} hm_block_answer;

/* `scratch` is aligned to HM_KERNEL_ALIGNMENT and holds hm_kernel_scratch_bytes. */
typedef void hm_kernel(const hm_block *block, void *scratch, hm_block_answer *answer);
hm_kernel hm_kernel_portable, hm_kernel_avx2, hm_kernel_avx512;

enum {
    HM_KERNEL_ALIGNMENT = HM_BLOCK * sizeof(float),
    HM_KERNEL_EDGE_VECTORS = 8,
    HM_KERNEL_PIECE_VECTORS = 8,
    HM_KERNEL_KEPT_DISTANCES = 1024 /* more vertex pairs than this are measured again on demand */
};

/* The most points tried inside the edges of one side, when the other has so many vertices. */
static inline size_t hm_kernel_most_splits(size_t other_vertices)
{
    return 24 + 2 * other_vertices;
}

/* For a centre and a longest curve that have this many vertices together. */
static inline size_t hm_kernel_scratch_bytes(size_t vertices)
{
    size_t pieces = vertices + 2 * hm_kernel_most_splits(vertices);
    size_t rows = 5 * vertices + (size_t)2 * HM_KERNEL_KEPT_DISTANCES;
    return (HM_KERNEL_EDGE_VECTORS * vertices + rows + HM_KERNEL_PIECE_VECTORS * pieces) *
           HM_KERNEL_ALIGNMENT;
}

#endif
