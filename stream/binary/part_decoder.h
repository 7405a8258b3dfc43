/* How the binary parser hands each part of a summary to its decoder. */
#ifndef HM_BINARY_PART_DECODER_H
#define HM_BINARY_PART_DECODER_H

#include "stream/binary/parts.h"
#include "stream/intake/intake.h"

/* The first member of a decoder's own state. It is created at its part's first message, and is
 * called in file order on the feeding thread. A failure names its place through hm_intake_fail. */
typedef struct hm_part_decoder hm_part_decoder;
struct hm_part_decoder {
    /* Open `packed` with hm_message_unpack. */
    hm_status (*message)(hm_part_decoder *decoder, hm_text packed, hm_error *err);
    /* Whole curves that have passed hm_curves_check, in slices of any size. */
    hm_status (*curves)(hm_part_decoder *decoder, const hm_curves *curves, hm_error *err);
    /* The file is complete and its counts agree. Parts end in the order of hm_part. */
    hm_status (*end)(hm_part_decoder *decoder, hm_error *err);
    void (*destroy)(hm_part_decoder *decoder);
};

/* `units` are the header's, which have been through hm_intake_units. */
typedef hm_status hm_part_decoder_create(hm_intake *intake, hm_units units, hm_part_decoder **out,
                                         hm_error *err);

typedef struct {
    hm_part_decoder_create *of[HM_PART_COUNT];
} hm_part_decoders;

#endif
