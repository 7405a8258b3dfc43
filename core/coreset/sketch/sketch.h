/* Sketches: 16 points evenly spaced along a curve, and how far the curve strays from them.
 *
 * The largest gap between like-numbered points of two sketches bounds the Hausdorff distance of
 * the polylines through them. Adding a curve's error makes that a bound for the curve itself. */
#ifndef HM_CORESET_SKETCH_H
#define HM_CORESET_SKETCH_H

#include "core/base/batch.h"
#include "core/geometry/extents.h"

enum {
    HM_LANES = 16,
    HM_KEY_PARTS = 4,
    HM_STRETCH_BITS = 26,
    HM_STRETCH = 1 << HM_STRETCH_BITS, /* the length between two samples, in fixed point */
    HM_MATCH_SLACK2 =
        9, /* another centre is tried only if its squared gap could be so many times less */
    HM_MAX_EXACT_VERTICES = 1 << 18, /* of all exact centres */
    HM_MAX_EXACT_CENTRE_VERTICES = 1024,
    HM_MAX_BICRITERIA_CENTRES = HM_MAX_K + 240 /* a multiple of HM_LANES */
};

/* Sketch coordinates are clamped to this, so that their squares stay finite. */
#define HM_SKETCH_LIMIT 1e15F

/* The plane that sketches lie in: near the data and at its scale, so that floats suffice. For
 * degrees it is close to the azimuthal equidistant plane about `origin`, in earth radii. Near
 * the origin, offsets x and y in turns go to
 *
 *     x (east[0] + east[1] y + east[2] y^2 + east[3] x^2),  north[0] y + x^2 (north[1] + north[2]
 * y)
 */
typedef struct {
    hm_units units;
    hm_point origin;
    double scale;
    float origin_sine, origin_cosine; /* of the latitude */
    float east[4], north[3];
} hm_sketch_plane;

typedef struct {
    float x[HM_LANES], y[HM_LANES];
} hm_sketch;

/* The keys of 16 sketches, one a lane. A key is four points of a sketch, as the half sums and half
 * differences of two mirrored pairs. Reversing a curve only flips the sign of `odd`, so one
 * comparison serves both directions. Unused lanes have an infinite `odd_norm2`. */
typedef struct {
    float even[HM_KEY_PARTS][HM_LANES], odd[HM_KEY_PARTS][HM_LANES], odd_norm2[HM_LANES];
} hm_key_block;

typedef struct {
    double of[HM_EXTENTS];
} hm_extents;

/* Curves in the plane, for sampling/exact_centres.h. All zeros is none. */
typedef struct {
    hm_batch curves;
    hm_extents *extents;
    size_t capacity;
    double enough2; /* a match within this squared distance is not improved on */
} hm_exact_centres;

/* A bicriteria solution, whose centres are either sketches or exact. All zeros is none. */
typedef struct {
    hm_sketch_plane plane;
    bool directed; /* a sketch is never reversed to fit a centre */
    size_t count;
    hm_sketch *centres;
    hm_key_block *keys;
    hm_exact_centres exact;
} hm_bicriteria;

static inline bool hm_bicriteria_is_exact(const hm_bicriteria *bicriteria)
{
    return bicriteria->exact.curves.count > 0;
}

/* A bicriteria centre near a curve. `gap` plus `error` bounds the distance between them. */
typedef struct {
    uint32_t centre;
    float gap;   /* from the curve's sketch, or the curve if the centre is exact */
    float error; /* of the curve's sketch */
} hm_match;

/* Some of a set's curves: `count` of them, listed by index or else the first. */
typedef struct {
    hm_curves curves;
    const uint32_t *indices;
    size_t count;
} hm_subset;

/* One CPU path's kernels. All paths give the same bits. */
typedef struct {
    /* Writes the line's vertices as they lie in the plane; `out` may be the line's own. */
    void (*project)(const hm_sketch_plane *plane, hm_line line, hm_point *out);
    /* Returns the sketch's error. */
    float (*sketch)(const hm_sketch_plane *plane, hm_line line, hm_sketch *out);
    /* Writes the keys of 16 sketches. */
    void (*keys)(const hm_sketch *sketches, hm_key_block *out);
    /* Lowers each of `gaps2` to the squared gap between that sketch and `centre`, if less. */
    void (*lower_gaps)(const hm_sketch *sketches, size_t count, const hm_sketch *centre,
                       bool directed, float *gaps2);
    /* Matches members `first` to `end`, each with a centre at most 3 times the nearest's gap. */
    void (*match)(const hm_bicriteria *bicriteria, const hm_subset *subset, size_t first,
                  size_t end, hm_match *matches);
} hm_sketcher;

hm_sketcher hm_sketcher_portable(void);
hm_sketcher hm_sketcher_avx2(void);
hm_sketcher hm_sketcher_avx512(void);

static inline size_t hm_subset_index(const hm_subset *subset, size_t i)
{
    return subset->indices ? subset->indices[i] : i;
}

static inline hm_line hm_subset_line(const hm_subset *subset, size_t i)
{
    return hm_line_at(&subset->curves, hm_subset_index(subset, i));
}

static inline size_t hm_key_block_count(size_t centres)
{
    return (centres + HM_LANES - 1) / HM_LANES;
}

#endif
