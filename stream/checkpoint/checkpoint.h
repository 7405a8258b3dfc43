/* A snapshot of an intake, which is written after a summary's records. */
#ifndef HM_CHECKPOINT_CHECKPOINT_H
#define HM_CHECKPOINT_CHECKPOINT_H

#include "stream/intake/intake.h"

/* See hm_checkpoint_create. Nothing may be resuming, nor any point be waiting to be sorted. */
hm_status hm_checkpoint_take(const hm_intake *intake, size_t untaken, hm_checkpoint **out,
                             hm_error *err);

#endif
