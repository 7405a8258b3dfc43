/* Batch messages to curves, a slice at a time, so that a batch of any size stays in the cache.
 * Failures give the cause with no place. */
#ifndef HM_BINARY_BATCH_DECODER_H
#define HM_BINARY_BATCH_DECODER_H

#include "core/base/batch.h"
#include "stream.pb-c.h"
#include "stream/binary/deltas.h"

typedef struct {
    hm_batch slice; /* set its units; its weights, times and id text stay in the message */
    size_t carried; /* leading vertices of the next curve, which are in `slice` already */
    hm_deltas_expand *expand;

    /* The open message, and how much of each column has been taken. */
    const Hm__Wire__Batch *message;
    hm_deltas deltas;
    size_t curves_taken, vertices_taken, id_bytes_taken, zeros_taken;
} hm_batch_decoder;

void hm_batch_decoder_init(hm_batch_decoder *decoder);

/* Checks that the columns agree. `message` must stay until its last slice has been used. */
hm_status hm_batch_decoder_open(hm_batch_decoder *decoder, const Hm__Wire__Batch *message,
                                hm_error *err);

/* The next curves, valid until the next call; none at the message's end. `valid` says that they
 * are known to pass hm_curves_check. */
hm_status hm_batch_decoder_next(hm_batch_decoder *decoder, hm_curves *curves, bool *valid,
                                hm_error *err);

void hm_batch_decoder_free(hm_batch_decoder *decoder);

#endif
