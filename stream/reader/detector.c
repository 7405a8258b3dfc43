#include "stream/reader/detector.h"

#include "core/base/array.h"

#include <string.h>

enum {
    MOST_HELD = 256 << 10, /* more than the first block of a zstd frame */
    ALWAYS_TRIED = 1024
};

typedef struct {
    hm_parser base;
    hm_prefix prefix;
    hm_chooser *choose;
    hm_bytes held;
    hm_parser *next;
} detector;

hm_verdict hm_prefix_has(const hm_prefix *prefix, size_t offset, hm_text signature)
{
    hm_text start = prefix->start;
    size_t shown = start.size > offset ? hm_min_size(start.size - offset, signature.size) : 0;
    if (shown > 0 && memcmp(start.data + offset, signature.data, shown) != 0)
        return HM_VERDICT_NO;
    if (shown == signature.size)
        return HM_VERDICT_YES;
    return prefix->is_final ? HM_VERDICT_NO : HM_VERDICT_NEEDS_MORE;
}

static hm_status try_to_detect(detector *self, bool is_final, hm_error *err)
{
    if (self->next || self->held.size == 0)
        return HM_OK;
    hm_choice choice = {0};
    self->prefix.start = (hm_text){self->held.data, self->held.size};
    self->prefix.is_final = is_final;
    hm_status status = self->choose(&self->prefix, &choice, err);
    self->next = choice.next;
    if (status != HM_OK || !self->next)
        return status;
    if (self->held.size > choice.mark_size)
        status = self->next->feed(self->next, self->held.data + choice.mark_size,
                                  self->held.size - choice.mark_size, err);
    hm_bytes_free(&self->held);
    return status;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    detector *self = (detector *)base;
    if (!self->next) {
        size_t taken = hm_min_size(size, MOST_HELD - self->held.size);
        HM_TRY(hm_bytes_append(&self->held, bytes, taken, err));
        bytes += taken;
        size -= taken;
        /* Trying after every small piece would take quadratic time. */
        size_t held = self->held.size, before = self->prefix.start.size;
        if (held < ALWAYS_TRIED || held > before + before / 8 || held == MOST_HELD)
            HM_TRY(try_to_detect(self, held == MOST_HELD, err));
    }
    return self->next && size > 0 ? self->next->feed(self->next, bytes, size, err) : HM_OK;
}

static hm_status idle(hm_parser *base, hm_error *err)
{
    detector *self = (detector *)base;
    HM_TRY(try_to_detect(self, false, err));
    return hm_parser_idle(self->next, err);
}

static hm_status end(hm_parser *base, hm_error *err)
{
    detector *self = (detector *)base;
    HM_TRY(try_to_detect(self, true, err));
    return self->next ? self->next->end(self->next, err) : HM_OK;
}

static void destroy(hm_parser *base)
{
    detector *self = (detector *)base;
    hm_parser_destroy(self->next);
    hm_bytes_free(&self->held);
    free(self);
}

hm_status hm_detector_create(hm_intake *intake, hm_chooser *choose, unsigned layers,
                             hm_parser **out, hm_error *err)
{
    *out = NULL;
    detector *self = HM_NEW(detector, 1);
    if (!self)
        return hm_out_of_memory(err);
    *self = (detector){.base = {feed, idle, end, destroy},
                       .prefix = {.intake = intake, .layers = layers},
                       .choose = choose};
    *out = &self->base;
    return HM_OK;
}
