/* The bicriteria solution: somewhat more than k centres, at a cost near the optimum's. */
#ifndef HM_CORESET_BICRITERIA_H
#define HM_CORESET_BICRITERIA_H

#include "core/base/pool.h"
#include "core/coreset/sketch/sketch.h"

/* What does the work. Neither part changes a result. */
typedef struct {
    hm_sketcher sketcher;
    hm_pool *pool;
} hm_executor;

/* Memory aligned for sketches and keys, or NULL. `bytes` is a multiple of 64. */
void *hm_allocate_lines(size_t bytes);

/* Makes room for `capacity` sketches as centres. */
hm_status hm_bicriteria_reserve(hm_bicriteria *bicriteria, size_t capacity, hm_error *err);

/* Brings the keys up to date, once sketches have been added. */
void hm_bicriteria_index(hm_bicriteria *bicriteria);

/* Free the copy after a failure too. */
hm_status hm_bicriteria_copy(hm_bicriteria *copy, const hm_bicriteria *from, hm_error *err);

/* `a` must have a centre. */
bool hm_bicriteria_equal(const hm_bicriteria *a, const hm_bicriteria *b);

void hm_bicriteria_free(hm_bicriteria *bicriteria);

/* Writes a match for each member of `subset`, which has one at least. */
hm_status hm_bicriteria_match(const hm_bicriteria *bicriteria, const hm_subset *subset,
                              const hm_executor *executor, hm_match *matches, hm_error *err);

#endif
