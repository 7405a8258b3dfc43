/* Takes up a checkpoint's valid messages, in their order. */
#ifndef HM_CHECKPOINT_RESTORE_H
#define HM_CHECKPOINT_RESTORE_H

#include "stream/checkpoint/snapshot.h"

typedef struct {
    hm_intake *intake;
    hm_track_rules rules; /* of the state */
    /* For tracks that end here: all of them, unless the intake resumes. */
    hm_assembler ending;
    hm_clock_guard guard;
    uint32_t curves_given; /* of the track that is ending, and so left out */
    bool has_clock;
    hm_timed_point *samples;
    size_t sample_capacity;
} hm_restoring;

/* `work` must not move afterwards. */
void hm_restoring_init(hm_restoring *work, hm_intake *intake, hm_units units);

hm_status hm_restore_part(hm_restoring *work, const Hm__Checkpoint__Part *part, hm_error *err);
hm_status hm_restore_end(hm_restoring *work, hm_error *err);
void hm_restoring_free(hm_restoring *work);

hm_status hm_checkpoint_fail(hm_intake *intake, const char *cause, hm_error *err);

#endif
