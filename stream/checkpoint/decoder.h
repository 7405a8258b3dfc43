/* Reads a checkpoint's records. A reader that resumes takes them up again. Any other gets the
 * open tracks as curves, after the summary that they belong to. */
#ifndef HM_CHECKPOINT_DECODER_H
#define HM_CHECKPOINT_DECODER_H

#include "stream/binary/part_decoder.h"

hm_part_decoder_create hm_checkpoint_decoder_create;

#endif
