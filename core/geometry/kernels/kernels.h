/* The vector loops of the geometry, compiled once for each instruction set from the other headers
 * here. All give the same bits. */
#ifndef HM_GEOMETRY_KERNELS_KERNELS_H
#define HM_GEOMETRY_KERNELS_KERNELS_H

#include "core/base/curves.h"

#include <float.h>

/* The rounding error of a distance, over the width plus the height of the box of both curves. */
#define HM_DISTANCE_NOISE (2 * DBL_EPSILON)

enum {
    HM_WIDEST_LANES = 8,
    HM_SHORT_VERTICES = 512, /* the most in a curve that the distance kernel takes */
    HM_SEGMENT_ROWS = 5,
    HM_PROJECTION_ZONES = 5,
    HM_PROJECTION_TERMS = 25 /* more than the degree in any zone */
};

/* The least and greatest x, y, (x + y) / sqrt 2 and (x - y) / sqrt 2, then the curve's ends. */
enum {
    HM_LOW_X,
    HM_LOW_Y,
    HM_HIGH_X,
    HM_HIGH_Y,
    HM_LOW_SUM,
    HM_LOW_DIFFERENCE,
    HM_HIGH_SUM,
    HM_HIGH_DIFFERENCE,
    HM_START_X,
    HM_START_Y,
    HM_END_X,
    HM_END_Y,
    HM_KEY_SIZE
};

/* A curve that is ready for many distances. */
typedef struct {
    hm_line line;
    /* Of a short curve, else NULL: rows of hm_padded(line.count) values, for x, y, the steps in x
     * and y to the next vertex, and 1 over the step's squared length. */
    const double *rows;
    double key[HM_KEY_SIZE];
} hm_prepared;

typedef struct {
    _Alignas(HM_WIDEST_LANES * sizeof(double)) double values[HM_SEGMENT_ROWS * HM_SHORT_VERTICES];
} hm_short_rows;

/* An edge that may hold a point farther than any vertex, with a witness for each of its ends. */
typedef struct {
    uint16_t side, edge, near_start, near_end;
} hm_open_edge;

typedef struct {
    size_t count;
    hm_open_edge edges[2 * HM_SHORT_VERTICES];
} hm_open_edges;

/* A box of offsets from the origin, in degrees, and the degree of its polynomials. */
typedef struct {
    double longitude, latitude;
    int degree;
} hm_projection_zone;

static const hm_projection_zone HM_ZONES[HM_PROJECTION_ZONES] = {
    {0.5, 0.5, 4}, {8, 8, 8}, {26, 20, 12}, {45, 30, 16}, {72, 48, HM_PROJECTION_TERMS - 1}};

/* The plane about `origin`, as polynomials in the offsets u and v, each scaled to its zone. The sum
 * of terms[zone][i][j] u^i v^j over odd i is x, and over even i it is y. */
typedef struct {
    hm_point origin;
    double terms[HM_PROJECTION_ZONES][HM_PROJECTION_TERMS][HM_PROJECTION_TERMS];
} hm_projection;

typedef struct {
    /* `rows` has room for hm_row_values(line). */
    void (*prepare)(hm_line line, double *rows, hm_prepared *out);
    /* The greatest squared distance from a vertex of either short curve to the other curve. Lists
     * the open edges, unless it stops early, with any value from `limit2` up. */
    double (*compare)(const hm_prepared *a, const hm_prepared *b, double limit2,
                      hm_open_edges *open);
    /* The segment of a short curve that is nearest to the point base + offset. */
    size_t (*nearest)(const hm_prepared *curve, hm_point base, hm_point offset, double *distance2);
    /* Writes a lower bound on the squared distance to each of `count` curves, whose keys are the
     * columns of `keys`, and returns the first with the least. Rows are of hm_padded(count). */
    size_t (*bound)(const hm_prepared *curve, const double *keys, size_t count, bool directed,
                    double *bounds2);
    /* Writes hm_metric2 from one segment to each of `count` others, whose keys are the columns of
     * `keys`, in rows of `stride`. `distances2` has room for hm_padded(count). */
    void (*segments)(const hm_prepared *segment, const double *keys, size_t stride, size_t count,
                     bool directed, double *distances2);
    /* Points outside every zone get an x of NaN, and it returns whether there were any. */
    bool (*project)(const hm_projection *projection, hm_line degrees, hm_point *to);
} hm_geometry_kernels;

extern const hm_geometry_kernels hm_geometry_kernels_portable, hm_geometry_kernels_avx2,
    hm_geometry_kernels_avx512;

/* The best that this machine has. */
const hm_geometry_kernels *hm_best_geometry_kernels(void);

static inline size_t hm_padded(size_t count)
{
    return (count + HM_WIDEST_LANES - 1) / HM_WIDEST_LANES * HM_WIDEST_LANES;
}

static inline size_t hm_row_values(hm_line line)
{
    return line.count <= HM_SHORT_VERTICES ? HM_SEGMENT_ROWS * hm_padded(line.count) : 0;
}

#endif
