/* Checks the meaning of a checkpoint's messages, each by itself. */
#ifndef HM_CHECKPOINT_VALIDATION_H
#define HM_CHECKPOINT_VALIDATION_H

#include "stream/checkpoint/snapshot.h"

/* Gives HM_ERR_DATA and the cause, with no place. */
hm_status hm_checkpoint_part_check(Hm__Checkpoint__Part *part, hm_units units, hm_error *err);

static inline hm_text hm_text_of_field(ProtobufCBinaryData field)
{
    return (hm_text){field.len ? (const char *)field.data : "", field.len};
}

#endif
