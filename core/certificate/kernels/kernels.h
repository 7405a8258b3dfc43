/* The inner loops. Their bodies are the other headers here, which are compiled once for each
 * instruction set. All give the same bits. */
#ifndef HM_CERTIFICATE_KERNELS_KERNELS_H
#define HM_CERTIFICATE_KERNELS_KERNELS_H

#include "core/certificate/space/space.h"

enum {
    HM_MOST_FEATURES = 16,
    HM_MOST_OUTLINE_SEGMENTS = 3, /* in a centre */
    HM_MOST_OUTLINE_STEPS = 16,
    HM_MOST_CURVE_POINTS = 64 /* and more than there are edges */
};

/* The fields of a row for the outline kernel: the outline's error, the curve points, the
 * edges, and with direction the start and the end. */
enum { HM_ERROR_FIELDS = 1, HM_POINT_FIELDS = 2, HM_EDGE_FIELDS = 5 };

typedef struct {
    hm_point start, unit;
    double length;
} hm_edge;

static inline hm_edge hm_edge_between(hm_point a, hm_point b)
{
    hm_point along = hm_minus(b, a);
    double length = sqrt(hm_dot(along, along));
    /* The direction of a tiny edge would be lost to underflow, and does not matter. */
    if (length < 0x1p-100)
        return (hm_edge){a, {1, 0}, 0};
    return (hm_edge){a, {along.x / length, along.y / length}, length};
}

typedef struct {
    hm_probe_kernel outline, feature;
    /* The greatest squared distance to `edges` from HM_BLOCK_SLOTS points of the chord ab. */
    double (*chord)(hm_point a, hm_point b, const hm_edge *edges, size_t count);
} hm_kernels;

hm_kernels hm_kernels_portable(void);
hm_kernels hm_kernels_avx2(void);
hm_kernels hm_kernels_avx512(void);

#endif
