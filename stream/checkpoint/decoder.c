#include "stream/checkpoint/decoder.h"

#include "stream/binary/message.h"
#include "stream/checkpoint/restore.h"
#include "stream/checkpoint/validation.h"

enum { HELD_MEMORY = 1 << 20 };

typedef struct {
    hm_part_decoder base;
    hm_spool held; /* each message after its size, until the whole file has proved sound */
    hm_spool_cursor cursor;
    bool has_feed;
    hm_restoring work;
} decoder;

static hm_status fail(decoder *self, const char *cause, hm_error *err)
{
    return hm_checkpoint_fail(self->work.intake, cause, err);
}

static hm_status check_part(decoder *self, Hm__Checkpoint__Part *part, hm_error *err)
{
    bool is_feed = part->kind_case == HM__CHECKPOINT__PART__KIND_FEED;
    if (is_feed && self->has_feed)
        return fail(self, "it has two feeds", err);
    if (!self->has_feed && (part->kind_case == HM__CHECKPOINT__PART__KIND_TRACK ||
                            part->kind_case == HM__CHECKPOINT__PART__KIND_HELD))
        return fail(self, "a track comes before the feed", err);
    self->has_feed |= is_feed;
    hm_error cause;
    return hm_checkpoint_part_check(part, self->work.rules.units, &cause) == HM_OK
               ? HM_OK
               : fail(self, cause.message, err);
}

static hm_status take_part(decoder *self, Hm__Checkpoint__Part *part, hm_error *err)
{
    return hm_restore_part(&self->work, part, err);
}

static hm_status with_part(decoder *self, hm_text packed,
                           hm_status (*use)(decoder *, Hm__Checkpoint__Part *, hm_error *),
                           hm_error *err)
{
    ProtobufCMessage *part;
    hm_status status = hm_message_unpack(&hm__checkpoint__part__descriptor, packed, &part, err);
    if (status != HM_OK)
        return status == HM_ERR_DATA ? fail(self, "a message is malformed", err) : status;
    status = use(self, (Hm__Checkpoint__Part *)part, err);
    hm_message_free(part);
    return status;
}

static hm_status take_message(hm_part_decoder *base, hm_text packed, hm_error *err)
{
    decoder *self = (decoder *)base;
    HM_TRY(with_part(self, packed, check_part, err));
    HM_TRY(hm_spool_write(&self->held, &packed.size, sizeof packed.size, err));
    return hm_spool_write(&self->held, packed.data, packed.size, err);
}

static hm_status take_curves(hm_part_decoder *base, const hm_curves *curves, hm_error *err)
{
    (void)curves;
    return fail((decoder *)base, "a batch is out of place", err);
}

static hm_status end(hm_part_decoder *base, hm_error *err)
{
    decoder *self = (decoder *)base;
    self->cursor = hm_spool_whole(&self->held);
    while (self->cursor.offset < self->cursor.end) {
        hm_text packed;
        HM_TRY(hm_spool_read(&self->cursor, sizeof packed.size, &packed.data, err));
        memcpy(&packed.size, packed.data, sizeof packed.size);
        HM_TRY(hm_spool_read(&self->cursor, packed.size, &packed.data, err));
        HM_TRY(with_part(self, packed, take_part, err));
    }
    return hm_restore_end(&self->work, err);
}

static void destroy(hm_part_decoder *base)
{
    decoder *self = (decoder *)base;
    hm_spool_cursor_free(&self->cursor);
    hm_spool_free(&self->held);
    hm_restoring_free(&self->work);
    free(self);
}

hm_status hm_checkpoint_decoder_create(hm_intake *intake, hm_units units, hm_part_decoder **out,
                                       hm_error *err)
{
    *out = NULL;
    decoder *self = HM_NEW(decoder, 1);
    if (!self)
        return hm_out_of_memory(err);
    *self =
        (decoder){.base = {take_message, take_curves, end, destroy}, .held.memory = HELD_MEMORY};
    hm_restoring_init(&self->work, intake, units);
    *out = &self->base;
    return HM_OK;
}
