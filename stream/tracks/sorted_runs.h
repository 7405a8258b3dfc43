/* Sorted runs of records in spools, and their k-way merge. */
#ifndef HM_TRACKS_SORTED_RUNS_H
#define HM_TRACKS_SORTED_RUNS_H

#include "core/base/curves.h"
#include "stream/tracks/spool.h"

typedef struct {
    uint64_t key;
    hm_text payload; /* not aligned; data == NULL: there are no more records */
} hm_sorted;

/* Adds a record to the run at the end of `spool`. */
hm_status hm_run_write(hm_spool *spool, hm_sorted record, hm_error *err);

/* Set `memory` and zero the rest. */
typedef struct {
    size_t memory; /* for reading ahead */
    hm_spool_ranges runs;
    hm_spool merged[2]; /* of groups of runs, where there are too many for one merge */
    struct hm_merge_source *sources;
    struct hm_merge_head *heap;
    size_t source_count, heap_count;
    bool has_started, top_is_taken;
} hm_run_merger;

/* The records of all `runs` in order, each valid until the next call. Of equal keys, the earlier
 * run's come first. Add no runs after the first call. */
hm_status hm_run_merger_next(hm_run_merger *merger, hm_sorted *record, hm_error *err);

/* Leaves it empty, with its `memory`. */
void hm_run_merger_free(hm_run_merger *merger);

#endif
