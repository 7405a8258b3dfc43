/* What the harnesses do with a clusterer. */
#ifndef HM_FUZZ_CLUSTERING_H
#define HM_FUZZ_CLUSTERING_H

#include "tests/fuzz/driver.h"

/* Adds enough to make a small clusterer sample. */
void fuzz_add_points(hm_clusterer *clusterer, hm_units units);

/* Reads a stream into a clusterer, for which workers decode and match batches ahead. Aborts unless
 * one thread and two leave the same summary and status. */
void fuzz_clustering(const uint8_t *bytes, size_t size, hm_units units);

#endif
