/* What a checkpoint holds between its creation and its writing. */
#ifndef HM_CHECKPOINT_SNAPSHOT_H
#define HM_CHECKPOINT_SNAPSHOT_H

#include "checkpoint.pb-c.h"
#include "stream/intake/state.h"
#include "stream/tracks/spool.h"

enum { HM_HELD_QUEUES = HM__CHECKPOINT__HELD__QUEUE__PROVISIONAL + 1, HM_SAMPLE_VALUES = 3 };

struct hm_checkpoint {
    hm_units units;
    bool is_extended; /* release 1 would misread it */
    Hm__Checkpoint__Feed feed;
    hm_guard_clock clock;
    size_t input_count, last_line_count;
    /* The manifest's entries and last lines, then each open track after its size in a uint32_t. */
    hm_spool spool;
    hm_record_queue held[HM_HELD_QUEUES];
    hm_bytes attachment;
    hm_bytes source_names; /* each terminated; none unless origins are kept */
    size_t *source_starts;
};

#endif
