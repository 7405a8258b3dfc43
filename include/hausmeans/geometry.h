/* Exact Hausdorff distances: between two curves, and from curves to their nearest centre. */
#ifndef HAUSMEANS_GEOMETRY_H
#define HAUSMEANS_GEOMETRY_H

#include "base.h"

typedef struct {
    size_t size; /* set by hm_distance_options_init */
    /* The distance is the greatest of three: Hausdorff, start to start, and end to end. */
    bool directed;
    unsigned threads; /* default 0: the cores available */
    /* Of the plane that hm_curves_pairwise measures degrees in. Default NULL: the middle of all
     * its curves. */
    const hm_point *origin;
} hm_distance_options;

HM_API void hm_distance_options_init(hm_distance_options *options, size_t size);

/* Writes the distance between curve i of `a` and curve i of `b` to distances[i]. The two must
 * agree in count and units. Curves in degrees are measured in a plane about each pair. `options`
 * may be NULL for the defaults. */
HM_API hm_status hm_curves_distance_with(const hm_curves *a, const hm_curves *b,
                                         const hm_distance_options *options, double *distances,
                                         hm_error *err);

/* The same, undirected and on the caller's thread. */
HM_API hm_status hm_curves_distance(const hm_curves *a, const hm_curves *b, double *distances,
                                    hm_error *err);

/* Writes the distance between curve i of `a` and curve j of `b` to matrix[i * b->count + j], for
 * `rows` values of i from `first_row` on. `matrix` is always the start of the whole matrix. Calls
 * for blocks that cover all rows give the bits of one call, and let a caller stop in between. Each
 * call prepares the curves again, which costs about as much as ten rows.
 *
 * A NULL `b` means `a` with itself, in half the time: a call then writes the entries of its rows
 * from the diagonal on, and their mirror images. Curves in degrees are measured in one plane. */
HM_API hm_status hm_curves_pairwise(const hm_curves *a, const hm_curves *b, size_t first_row,
                                    size_t rows, const hm_distance_options *options, double *matrix,
                                    hm_error *err);

/* Map degrees to metres in the azimuthal equidistant plane about `origin`, and back. `from` and
 * `to` may be the same array. */
HM_API void hm_plane_project(hm_point origin, const hm_point *from, size_t count, hm_point *to);
HM_API void hm_plane_unproject(hm_point origin, const hm_point *from, size_t count, hm_point *to);

typedef struct hm_labeller hm_labeller;

typedef struct {
    size_t size;      /* set by hm_labeller_options_init */
    bool directed;    /* as in hm_distance_options */
    unsigned threads; /* default 0: the cores available */
    /* A curve farther than this from every centre is labelled HM_OUTLIER. Default: infinite. */
    double outlier_distance;
    /* Of the plane that degrees are compared in. Default NULL: the middle of the centres. */
    const hm_point *origin;
} hm_labeller_options;

HM_API void hm_labeller_options_init(hm_labeller_options *options, size_t size);

/* Copies `centres` and the origin. `options` may be NULL for the defaults. */
HM_API hm_status hm_labeller_create_with(const hm_curves *centres,
                                         const hm_labeller_options *options, hm_labeller **out,
                                         hm_error *err);

/* The same with only these two options. */
HM_API hm_status hm_labeller_create(const hm_curves *centres, const hm_point *origin,
                                    unsigned threads, hm_labeller **out, hm_error *err);

/* Writes the index of each curve's nearest centre, the lowest in a tie, or HM_OUTLIER, and the
 * distance to that centre. */
HM_API hm_status hm_labeller_assign(hm_labeller *labeller, const hm_curves *curves,
                                    uint32_t *labels, double *distances, hm_error *err);

/* Also writes the nearest centre, even of an outlier, and whether the curve runs the same way as
 * that centre. `nearest` and `forward` may each be NULL. */
HM_API hm_status hm_labeller_assign_details(hm_labeller *labeller, const hm_curves *curves,
                                            uint32_t *labels, double *distances, uint32_t *nearest,
                                            bool *forward, hm_error *err);

/* Writes the distance from curve i to centre c, of k, to distances[i * k + c]. The curves do not
 * count as labelled. */
HM_API hm_status hm_labeller_distances(hm_labeller *labeller, const hm_curves *curves,
                                       double *distances, hm_error *err);

HM_API void hm_labeller_destroy(hm_labeller *labeller);

#endif
