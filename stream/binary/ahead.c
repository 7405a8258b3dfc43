#include "stream/binary/ahead.h"

#include "stream/binary/layout.h"
#include "stream/binary/message.h"
#include "stream/text/utf8.h"

/* These bound the memory that each worker holds. Our own batches are within them. */
enum { MOST_UNPACKED_BYTES = 512 << 10, LONGEST_CURVE = 16384 };

static bool is_ordinary(const Hm__Wire__Record *record)
{
    if (record->kind_case != HM__WIRE__RECORD__KIND_BATCH)
        return false;
    const Hm__Wire__Batch *batch = record->batch;
    return batch->n_vertex_counts > 0 && batch->vertex_counts[0] <= LONGEST_CURVE &&
           hm_is_ascii((hm_text){(const char *)batch->id_text.data, batch->id_text.len});
}

static bool decode_whole(hm_ready_batch *ready, hm_units units, hm_curves *curves)
{
    const Hm__Wire__Record *record = (const Hm__Wire__Record *)ready->record;
    if (!ready->decoder.expand)
        hm_batch_decoder_init(&ready->decoder);
    ready->decoder.slice.units = units;
    bool valid = false;
    hm_error ignored;
    return is_ordinary(record) &&
           hm_batch_decoder_open(&ready->decoder, record->batch, &ignored) == HM_OK &&
           hm_batch_decoder_next(&ready->decoder, curves, &valid, &ignored) == HM_OK &&
           curves->count == record->batch->n_vertex_counts &&
           (valid || hm_curves_check(curves, 0, NULL) == HM_OK);
}

static bool prepare_batch(hm_ready_batch *ready, hm_text bytes, const hm_forecast *forecast)
{
    if (bytes.size < HM_PREFIX_BYTES || hm_prefix_read(bytes.data) > bytes.size - HM_PREFIX_BYTES)
        return false;
    hm_text packed = {bytes.data + HM_PREFIX_BYTES, hm_prefix_read(bytes.data)};
    hm_curves curves;
    hm_message_free(ready->record);
    if (hm_message_unpack_within(&hm__wire__record__descriptor, packed, MOST_UNPACKED_BYTES,
                                 &ready->record, NULL) != HM_OK ||
        !decode_whole(ready, forecast->bicriteria.plane.units, &curves) ||
        HM_RESERVE(ready->matches, ready->match_capacity, curves.count, NULL) != HM_OK ||
        hm_forecast_match(forecast, &curves, ready->matches) != HM_OK)
        return false;
    ready->matched = (hm_matched){curves, ready->matches, forecast};
    ready->record_size = HM_PREFIX_BYTES + packed.size;
    return true;
}

static hm_text after(hm_text content, const hm_ready_batch *ready)
{
    return (hm_text){content.data + ready->record_size, content.size - ready->record_size};
}

void hm_ahead_prepare(hm_ahead *ahead, hm_text content, const hm_forecast *forecast)
{
    ahead->count = 0;
    while (hm_forecast_is_made(forecast) && ahead->count < HM_AHEAD_BATCHES &&
           prepare_batch(&ahead->batches[ahead->count], content, forecast))
        content = after(content, &ahead->batches[ahead->count++]);
}

hm_status hm_ahead_deliver(const hm_ahead *ahead, hm_text content, hm_records *records,
                           hm_error *err)
{
    for (size_t i = 0; i < ahead->count; i++) {
        const hm_ready_batch *ready = &ahead->batches[i];
        if (!hm_records_await_batch(records, ready->matched.curves.units))
            break;
        HM_TRY(hm_records_take_matched(records, &ready->matched, err));
        content = after(content, ready);
    }
    return hm_records_feed(records, content, true, err);
}

void hm_ahead_free(hm_ahead *ahead)
{
    for (hm_ready_batch *ready = ahead->batches; ready < ahead->batches + HM_AHEAD_BATCHES;
         ready++) {
        hm_message_free(ready->record);
        hm_batch_decoder_free(&ready->decoder);
        free(ready->matches);
    }
}
