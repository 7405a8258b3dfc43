/* Putting curves through a clusterer, and looking at what it holds. */
#ifndef TESTS_SUPPORT_CLUSTERERS_H
#define TESTS_SUPPORT_CLUSTERERS_H

#include "core/coreset/coreset.h"
#include "tests/support/cost.h"

/* The defaults on one thread, with these changes. */
hm_options options_with(size_t k, size_t coreset_size, uint64_t seed);

/* A view of `count` curves from `first` on. */
hm_curves part_of(const hm_batch *curves, size_t first, size_t count);

/* These abort on failure. The caller releases what they return. */
hm_clusterer *clusterer_of(hm_options options, hm_curves curves);
hm_clusterer *directed_clusterer_of(hm_options options, hm_curves curves);
void add_curves(hm_clusterer *clusterer, hm_curves curves);
hm_coreset coreset_of(const hm_clusterer *clusterer, size_t index);

/* The mean, over all coresets, of the cost of `centres`, and of the weight if that is NULL. */
double estimated_cost(const hm_clusterer *clusterer, const hm_batch *centres);

/* Whether the two describe themselves alike and give the same coresets, bit for bit. */
bool clusterers_agree(const hm_clusterer *a, const hm_clusterer *b);

#endif
