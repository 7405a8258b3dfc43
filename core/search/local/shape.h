/* A centre being worked on, and the edits that take it out of a local optimum. */
#ifndef HM_SEARCH_SHAPE_H
#define HM_SEARCH_SHAPE_H

#include "core/base/curves.h"
#include "core/base/random.h"

typedef struct {
    size_t count;
    hm_point points[HM_MAX_SEGMENTS + 2]; /* one spare, between an insertion and a removal */
} hm_shape;

static inline hm_line hm_shape_line(const hm_shape *shape)
{
    return (hm_line){shape->points, shape->count};
}

void hm_shape_set(hm_shape *shape, hm_line line);

/* Sets the shape to `count` of the line's vertices, which are more, drawn at random. */
void hm_shape_sample(hm_shape *shape, hm_line line, size_t count, hm_random *random);

/* Halves the longest edge until there are `count` vertices. */
void hm_shape_subdivide(hm_shape *shape, size_t count);

void hm_shape_remove(hm_shape *shape, size_t vertex);

/* Moves each vertex by about `distance`. */
void hm_shape_perturb(hm_shape *shape, double distance, hm_random *random);

/* Removes a vertex, most likely one that adds little to the point set. */
void hm_shape_drop_vertex(hm_shape *shape, hm_random *random);

/* Adds a vertex at `point`, most likely where the detour is short. */
void hm_shape_add_vertex(hm_shape *shape, hm_point point, hm_random *random);

/* Joins the same vertices in another order, by reversing a run of them. */
void hm_shape_two_opt(hm_shape *shape, hm_random *random);

#endif
