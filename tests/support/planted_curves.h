/* Large seeded inputs with known clusters, and helpers that put them through a clusterer. */
#ifndef TESTS_SUPPORT_PLANTED_CURVES_H
#define TESTS_SUPPORT_PLANTED_CURVES_H

#include "core/base/batch.h"
#include "core/base/random.h"
#include "core/coreset/coreset.h"

/* Large inputs shrink by this factor under a sanitizer or, most likely, an emulator. */
#ifndef __has_feature
#define __has_feature(name) 0 /* NOLINT(bugprone-reserved-identifier): as gcc lacks it */
#endif
#if defined(HM_X86) && !defined(__SANITIZE_ADDRESS__) && !__has_feature(address_sanitizer)
enum { SHRINK = 1 };
#else
enum { SHRINK = 10 };
#endif

/* Random walks about 640 long that start in a square of side 1000. */
hm_batch plant_routes(size_t count, size_t vertices, uint64_t seed);

/* Adds a copy of `route`, moved by about 10 and each vertex by about 3 more, in either direction.
 */
void add_noisy_copy(hm_batch *curves, hm_line route, hm_random *random);

/* Noisy copies of the routes: in random order, or route after route. */
hm_batch noisy_copies(const hm_batch *routes, size_t count, bool sorted, uint64_t seed);

/* The defaults on one thread, with these changes. */
hm_options options_with(size_t k, size_t coreset_size, uint64_t seed);

/* A view of `count` curves from `first` on. */
hm_curves part_of(const hm_batch *curves, size_t first, size_t count);

/* These abort on failure. The caller releases what they return. */
hm_clusterer *clusterer_of(hm_options options, hm_curves curves);
void add_curves(hm_clusterer *clusterer, hm_curves curves);
void append_line(hm_batch *curves, const hm_point *points, size_t count);
hm_coreset coreset_of(const hm_clusterer *clusterer, size_t index);
double cost_of(const hm_batch *curves, const hm_batch *centres);

/* The mean, over all coresets, of the cost of `centres`, and of the weight if that is NULL. */
double estimated_cost(const hm_clusterer *clusterer, const hm_batch *centres);

/* Whether the two describe themselves alike and give the same coresets, bit for bit. */
bool clusterers_agree(const hm_clusterer *a, const hm_clusterer *b);

#endif
