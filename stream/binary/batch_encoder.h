/* Curves to a Batch message. */
#ifndef HM_BINARY_BATCH_ENCODER_H
#define HM_BINARY_BATCH_ENCODER_H

#include "core/base/batch.h"
#include "stream.pb-c.h"

/* The message and the arrays behind it. All zeros is ready for use. */
typedef struct {
    Hm__Wire__Batch message;
    Hm__Wire__Scaled scaled;
    uint32_t *vertex_counts, *id_sizes, *negative_zeros;
    uint64_t *zigzags;
    uint8_t *planes;
    size_t count_capacity, id_capacity, zero_capacity, zigzag_capacity, plane_capacity;
} hm_batch_encoder;

/* Fills `encoder->message`, which also points into `curves`. With `leading`, the vertices are only
 * the start of a curve that a later batch ends. `carried` counts such vertices of the first curve.
 */
hm_status hm_batch_encode(hm_batch_encoder *encoder, hm_batch *curves, bool leading, size_t carried,
                          hm_error *err);

void hm_batch_encoder_free(hm_batch_encoder *encoder);

#endif
