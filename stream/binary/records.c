#include "stream/binary/records.h"

#include "stream/binary/batch_decoder.h"
#include "stream/binary/layout.h"
#include "stream/binary/message.h"
#include "stream/text/utf8.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A buffer that one large record has swollen is not kept. */
enum { KEPT_BUFFER_BYTES = 1 << 20 };

struct hm_records {
    hm_intake *intake;
    const hm_part_decoders *decoders;
    hm_bytes partial; /* the start of a record, with its size */
    bool framed;      /* the latest bytes were */
    uint64_t all_curves;
    hm_batch_decoder batches;

    /* From a header to its end record: */
    bool open, is_summary;
    hm_units stated_units;
    uint64_t curves, messages;
    hm_part_decoder *parts[HM_PART_COUNT], *latest_part;
};

hm_status hm_records_create(hm_intake *intake, const hm_part_decoders *decoders, hm_records **out,
                            hm_error *err)
{
    if (!(*out = HM_NEW(hm_records, 1)))
        return hm_out_of_memory(err);
    (*out)->intake = intake;
    (*out)->decoders = decoders;
    hm_batch_decoder_init(&(*out)->batches);
    return HM_OK;
}

static const char *content_name(const hm_records *records)
{
    return records->is_summary ? "summary" : "stream";
}

static hm_status fail_as(hm_records *records, const char *state, const char *cause, hm_error *err)
{
    return hm_intake_fail(records->intake, 0, err, "the %s is %s after %" PRIu64 " curve%s: %s",
                          content_name(records), state, records->all_curves,
                          records->all_curves == 1 ? "" : "s", cause);
}

hm_status hm_records_fail(hm_records *records, hm_error *err, const char *format, ...)
{
    char cause[sizeof err->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_as(records, "corrupt", cause, err);
}

/* Adds the place to a failure that gives only its cause. */
static hm_status placed(hm_records *records, hm_status status, hm_error *err)
{
    return status == HM_ERR_DATA ? hm_records_fail(records, err, "%s", err->message) : status;
}

hm_status hm_records_fail_as_cut(hm_records *records, hm_error *err)
{
    return fail_as(records, "cut short", "it is truncated, or its writer did not finish", err);
}

static hm_status check_version(hm_records *records, const Hm__Wire__Header *header, hm_error *err)
{
    if (header->version > HM_FEATURES_VERSION)
        return hm_intake_fail(records->intake, 0, err,
                              "the %s has format version %" PRIu32 ", and hausmeans " HM_VERSION
                              " reads up to version %d; a newer hausmeans is needed",
                              content_name(records), header->version, HM_FEATURES_VERSION);
    if (header->version == HM_FEATURES_VERSION &&
        (header->features == 0 || (header->features & ~(uint64_t)HM_KNOWN_FEATURES)))
        return hm_intake_fail(
            records->intake, 0, err,
            "the %s has format version %d with features that hausmeans " HM_VERSION
            " does not know; a newer hausmeans is needed",
            content_name(records), HM_FEATURES_VERSION);
    return HM_OK;
}

static hm_status read_header(hm_records *records, const Hm__Wire__Header *header, hm_error *err)
{
    if (records->open)
        return hm_records_fail_as_cut(records, err);
    if (strcmp(header->magic, HM_MAGIC) != 0 || header->version == 0)
        return hm_records_fail(records, err, "a header lacks its magic or version");
    records->is_summary = header->content == HM__WIRE__CONTENT__SUMMARY;
    HM_TRY(check_version(records, header, err));
    if ((unsigned)header->coordinates > HM__WIRE__COORDINATES__LONLAT ||
        (unsigned)header->content > HM__WIRE__CONTENT__SUMMARY)
        return hm_records_fail(records, err,
                               "a header has an unknown kind of coordinates or content");
    records->open = true;
    records->curves = records->messages = 0;
    records->stated_units =
        header->coordinates == HM__WIRE__COORDINATES__LONLAT ? HM_LONLAT : HM_PLANAR;
    const hm_reader_options *options = hm_intake_options(records->intake);
    records->batches.slice.units =
        options->force_units && !records->is_summary ? options->units : records->stated_units;
    hm_intake_set_format(records->intake, content_name(records),
                         header->version == HM_PLAIN_VERSION ? "version 1" : "version 2");
    return HM_OK;
}

/* Hands over the valid curves, and reports each of the others as a bad record. */
static hm_status deliver_one_by_one(hm_records *records, const hm_curves *curves, hm_error *err)
{
    for (size_t i = 0; i < curves->count; i++) {
        hm_curves one = hm_curves_slice(curves, i, 1);
        hm_error cause;
        if (hm_curves_check(&one, records->all_curves + i, &cause) == HM_OK)
            HM_TRY(hm_intake_curves(records->intake, &one, err));
        else
            HM_TRY(hm_intake_bad(records->intake, 0, err, "%s", cause.message));
    }
    return HM_OK;
}

/* A clusterer behind the sink is told that these curves are valid, and of any matches. */
static hm_status deliver_checked(hm_records *records, const hm_matched *checked, hm_error *err)
{
    hm_clusterer *clusterer = hm_intake_clusterer(records->intake);
    if (clusterer)
        hm_clusterer_expect(clusterer, checked);
    hm_status status = hm_intake_curves(records->intake, &checked->curves, err);
    if (clusterer)
        hm_clusterer_expect(clusterer, NULL);
    return status;
}

static hm_status deliver(hm_records *records, const hm_matched *batch, bool valid, hm_error *err)
{
    const hm_curves *curves = &batch->curves;
    hm_error cause;
    valid = valid || hm_curves_check(curves, records->all_curves, &cause) == HM_OK;
    if (records->is_summary)
        return valid ? records->latest_part->curves(records->latest_part, curves, err)
                     : hm_records_fail(records, err, "%s", cause.message);
    /* Not at the header, so that an empty stream can join streams of either kind. */
    if (records->curves == 0)
        HM_TRY(hm_intake_units(records->intake, records->stated_units, true, err));
    return valid ? deliver_checked(records, batch, err) : deliver_one_by_one(records, curves, err);
}

static void count_curves(hm_records *records, size_t count)
{
    records->curves += count;
    records->all_curves += count;
}

static void repair_ids(hm_records *records, Hm__Wire__Batch *batch)
{
    char *id = (char *)batch->id_text.data;
    if (hm_is_ascii((hm_text){id, batch->id_text.len}))
        return;
    for (size_t i = 0; i < batch->n_id_sizes; id += batch->id_sizes[i++])
        if (hm_utf8_repair(id, batch->id_sizes[i]))
            hm_intake_note(records->intake, true, "bytes of ids that are not UTF-8 became '?'");
}

static hm_status read_batch(hm_records *records, Hm__Wire__Batch *batch, hm_error *err)
{
    if (records->is_summary && !records->latest_part)
        return hm_records_fail(records, err, "a batch comes before the first message");
    HM_TRY(placed(records, hm_batch_decoder_open(&records->batches, batch, err), err));
    repair_ids(records, batch);
    for (;;) {
        hm_curves curves;
        bool valid = false;
        HM_TRY(
            placed(records, hm_batch_decoder_next(&records->batches, &curves, &valid, err), err));
        if (curves.count == 0)
            return HM_OK;
        HM_TRY(deliver(records, &(hm_matched){.curves = curves}, valid, err));
        count_curves(records, curves.count);
    }
}

static hm_status read_message(hm_records *records, hm_part part, ProtobufCBinaryData packed,
                              hm_error *err)
{
    if (!records->is_summary || records->batches.carried > 0)
        return hm_records_fail(records, err, "a summary's message is out of place");
    if (records->messages++ == 0)
        HM_TRY(hm_intake_units(records->intake, records->stated_units, true, err));
    if (!records->parts[part])
        HM_TRY(records->decoders->of[part](records->intake, records->stated_units,
                                           &records->parts[part], err));
    hm_part_decoder *decoder = records->latest_part = records->parts[part];
    return decoder->message(decoder, (hm_text){(const char *)packed.data, packed.len}, err);
}

static void destroy_parts(hm_records *records)
{
    for (int part = 0; part < HM_PART_COUNT; part++) {
        if (records->parts[part])
            records->parts[part]->destroy(records->parts[part]);
        records->parts[part] = NULL;
    }
    records->latest_part = NULL;
}

static hm_status read_end(hm_records *records, const Hm__Wire__End *end, hm_error *err)
{
    if (records->batches.carried > 0)
        return hm_records_fail(records, err, "its last vertices belong to no curve");
    if (end->curves != records->curves)
        return hm_intake_fail(records->intake, 0, err,
                              "the %s holds %" PRIu64 " curves, but its end record counts %" PRIu64,
                              content_name(records), records->curves, end->curves);
    if (end->messages != records->messages ||
        (records->is_summary && !records->parts[HM_PART_SUMMARY]))
        return hm_records_fail(records, err, "messages are missing or repeated");
    for (int part = 0; part < HM_PART_COUNT; part++)
        if (records->parts[part])
            HM_TRY(records->parts[part]->end(records->parts[part], err));
    destroy_parts(records);
    records->open = false;
    return HM_OK;
}

static hm_status dispatch(hm_records *records, Hm__Wire__Record *record, hm_error *err)
{
    if (record->kind_case == HM__WIRE__RECORD__KIND_HEADER)
        return read_header(records, record->header, err);
    if (!records->open)
        return hm_records_fail(records, err, "what follows its end does not start with a header");
    switch (record->kind_case) {
    case HM__WIRE__RECORD__KIND_BATCH:
        return read_batch(records, record->batch, err);
    case HM__WIRE__RECORD__KIND_SUMMARY:
        return read_message(records, HM_PART_SUMMARY, record->summary, err);
    case HM__WIRE__RECORD__KIND_CHECKPOINT:
        return read_message(records, HM_PART_CHECKPOINT, record->checkpoint, err);
    case HM__WIRE__RECORD__KIND_END:
        return read_end(records, record->end, err);
    default: /* a kind of record from a later release */
        return HM_OK;
    }
}

/* `whole` starts with the record's size, and may lie in `records->partial`, which this empties. */
static hm_status read_record(hm_records *records, hm_text whole, hm_error *err)
{
    hm_text packed = {whole.data + HM_PREFIX_BYTES, whole.size - HM_PREFIX_BYTES};
    ProtobufCMessage *record;
    HM_TRY(placed(records, hm_message_unpack(&hm__wire__record__descriptor, packed, &record, err),
                  err));
    records->partial.size = 0;
    if (records->partial.capacity > KEPT_BUFFER_BYTES)
        hm_bytes_free(&records->partial);
    hm_status status = dispatch(records, (Hm__Wire__Record *)record, err);
    hm_message_free(record);
    return status;
}

/* The bytes that `start` must have to be a whole record, or else to tell its size. */
static hm_status measure(hm_records *records, hm_text start, size_t *needed, hm_error *err)
{
    *needed = HM_PREFIX_BYTES;
    if (start.size < HM_PREFIX_BYTES)
        return HM_OK;
    uint32_t size = hm_prefix_read(start.data);
    *needed += size;
    if (size > 0 && size <= HM_MAX_RECORD_BYTES)
        return HM_OK;
    if (!records->open)
        return hm_records_fail(records, err, "other data follows its end");
    return hm_records_fail(records, err, "a record has %" PRIu32 " bytes, the limits are 1 and %d",
                           size, HM_MAX_RECORD_BYTES);
}

/* Reads or stores the front of `bytes`, and says how much that was. */
static hm_status take(hm_records *records, hm_text bytes, size_t *taken, hm_error *err)
{
    hm_bytes *partial = &records->partial;
    size_t needed;
    HM_TRY(measure(records, partial->size ? (hm_text){partial->data, partial->size} : bytes,
                   &needed, err));
    *taken = hm_min_size(needed - partial->size, bytes.size);
    if (*taken == needed)
        return read_record(records, (hm_text){bytes.data, needed}, err);
    HM_TRY(HM_RESERVE(partial->data, partial->capacity, needed, err));
    HM_TRY(hm_bytes_append(partial, bytes.data, *taken, err));
    if (partial->size < needed || needed == HM_PREFIX_BYTES)
        return HM_OK;
    return read_record(records, (hm_text){partial->data, needed}, err);
}

hm_status hm_records_feed(hm_records *records, hm_text bytes, bool framed, hm_error *err)
{
    if (bytes.size > 0)
        records->framed = framed;
    for (size_t at = 0, taken; at < bytes.size; at += taken)
        HM_TRY(take(records, (hm_text){bytes.data + at, bytes.size - at}, &taken, err));
    return HM_OK;
}

bool hm_records_await_batch(const hm_records *records, hm_units units)
{
    return records->open && !records->is_summary && records->partial.size == 0 &&
           records->batches.carried == 0 && records->batches.slice.units == units;
}

hm_status hm_records_take_matched(hm_records *records, const hm_matched *matched, hm_error *err)
{
    hm_status status = deliver(records, matched, true, err);
    records->framed = true;
    count_curves(records, matched->curves.count);
    return status;
}

bool hm_records_may_be_plain(const hm_records *records)
{
    return !records->framed || (!records->open && records->partial.size == 0);
}

hm_status hm_records_end(hm_records *records, hm_error *err)
{
    if (records->open || records->partial.size > 0)
        return hm_records_fail_as_cut(records, err);
    return HM_OK;
}

void hm_records_destroy(hm_records *records)
{
    if (!records)
        return;
    destroy_parts(records);
    hm_batch_decoder_free(&records->batches);
    hm_bytes_free(&records->partial);
    free(records);
}
