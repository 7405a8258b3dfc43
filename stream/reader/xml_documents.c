#include "stream/reader/xml_documents.h"

#include "core/base/array.h"
#include "stream/reader/encoding.h"
#include "stream/reader/transcode.h"
#include "stream/text/ascii.h"

static const hm_text DECLARATION = HM_BYTES_OF("<?xml"), ROOT_END = HM_BYTES_OF("</gpx>");

typedef struct {
    hm_filter filter;
    hm_bytes held;    /* what may be the start of a declaration or of the root's end */
    uint32_t latest;  /* the last bytes that were passed on, the very last lowest */
    bool is_declared; /* the current encoding, which then ends with its document */
} documents_stage;

/* Where `mark` starts in `text`, whole or cut off by its end; else its size. The mark's second
 * byte is the rare one. */
static size_t find(hm_text text, hm_text mark)
{
    const char *end = text.data + text.size;
    for (const char *at = text.data + 1;
         at < end && (at = memchr(at, mark.data[1], (size_t)(end - at))); at++)
        if (memcmp(at - 1, mark.data, hm_min_size(mark.size, (size_t)(end - at) + 1)) == 0)
            return (size_t)(at - 1 - text.data);
    return text.size - (end[-1] == mark.data[0]);
}

static hm_status pass_on(documents_stage *self, hm_text *text, size_t size, hm_error *err)
{
    const char *start = text->data;
    for (size_t i = size - hm_min_size(size, sizeof self->latest); i < size; i++)
        self->latest = self->latest << 8 | (unsigned char)start[i];
    *text = (hm_text){start + size, text->size - size};
    return size > 0 ? self->filter.next->feed(self->filter.next, start, size, err) : HM_OK;
}

static hm_status switch_to(documents_stage *self, const char *encoding, hm_error *err)
{
    bool was_declared = self->is_declared;
    bool follows_mark = (self->latest & 0xffffff) == 0xefbbbf; /* which says UTF-8 for certain */
    self->is_declared = encoding[0] != 0 && !follows_mark;
    if (!was_declared && !self->is_declared)
        return HM_OK;
    return hm_transcode_stage_switch(self->filter.next, self->is_declared ? encoding : NULL, err);
}

/* Leaves in `text` only what may start a mark. */
static hm_status take(documents_stage *self, hm_text *text, bool is_final, hm_error *err)
{
    while (text->size > 0) {
        size_t plain = find(*text, DECLARATION);
        if (self->is_declared && plain > 0)
            plain = hm_min_size(plain, find((hm_text){text->data, plain}, ROOT_END));
        HM_TRY(pass_on(self, text, plain, err));
        if (text->size == 0)
            break;
        hm_prefix rest = {.start = *text, .is_final = is_final};
        hm_encoding found = {0};
        hm_verdict ends = hm_prefix_has(&rest, 0, ROOT_END);
        hm_verdict starts = hm_encoding_of_xml(&rest, &found);
        if (ends == HM_VERDICT_NEEDS_MORE || starts == HM_VERDICT_NEEDS_MORE)
            break;
        if (ends == HM_VERDICT_YES || starts == HM_VERDICT_YES)
            HM_TRY(switch_to(self, found.name, err));
        HM_TRY(pass_on(self, text, 1, err));
    }
    return HM_OK;
}

static hm_status take_held(documents_stage *self, bool is_final, hm_error *err)
{
    hm_text text = {self->held.data, self->held.size};
    HM_TRY(take(self, &text, is_final, err));
    hm_bytes_drop_front(&self->held, self->held.size - text.size);
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    documents_stage *self = (documents_stage *)base;
    for (; self->held.size > 0 && size > 0; size--) {
        HM_TRY(hm_bytes_append(&self->held, bytes++, 1, err));
        HM_TRY(take_held(self, false, err));
    }
    hm_text text = {bytes, size};
    HM_TRY(take(self, &text, false, err));
    return hm_bytes_append(&self->held, text.data, text.size, err);
}

static hm_status end(hm_parser *base, hm_error *err)
{
    documents_stage *self = (documents_stage *)base;
    HM_TRY(take_held(self, true, err));
    return self->filter.next->end(self->filter.next, err);
}

static void destroy(hm_parser *base)
{
    documents_stage *self = (documents_stage *)base;
    hm_parser_destroy(self->filter.next);
    hm_bytes_free(&self->held);
    free(self);
}

hm_status hm_xml_documents_stage_create(hm_intake *intake, hm_parser *transcoder, hm_parser **out,
                                        hm_error *err)
{
    documents_stage *self = HM_NEW(documents_stage, 1);
    if (!self) {
        hm_parser_destroy(transcoder);
        return hm_out_of_memory(err);
    }
    self->filter = (hm_filter){{feed, hm_filter_idle, end, destroy}, intake, transcoder};
    *out = &self->filter.base;
    return HM_OK;
}
