/* A stable sort of any number of records by a 64-bit key, in bounded memory. */
#ifndef HM_TRACKS_SORTER_H
#define HM_TRACKS_SORTER_H

#include "stream/tracks/sorted_runs.h"

typedef struct hm_sorter hm_sorter;

/* It holds about `memory` bytes, and sorts the rest through temporary files. */
hm_status hm_sorter_create(size_t memory, hm_sorter **out, hm_error *err);

hm_status hm_sorter_add(hm_sorter *sorter, uint64_t key, const void *payload, size_t size,
                        hm_error *err);

/* The records in order, each valid until the next call. After the last the sorter is empty, and
 * only then may more be added. */
hm_status hm_sorter_next(hm_sorter *sorter, hm_sorted *record, hm_error *err);

void hm_sorter_destroy(hm_sorter *sorter);

#endif
