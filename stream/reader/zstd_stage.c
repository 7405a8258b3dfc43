#include "stream/reader/decompress.h"

#include "core/base/array.h"
#include "stream/binary/parser.h"
#include "stream/binary/window.h"

#include <zstd.h>
#include <zstd_errors.h>

enum { BUFFER_SIZE = 128 << 10, PEEK_SIZE = 32 };

typedef struct {
    hm_filter filter;
    ZSTD_DCtx *zstd;
    bool in_frame;
    char buffer[BUFFER_SIZE];
} zstd_stage;

hm_status hm_zstd_holds_binary(hm_text start, hm_verdict *match, hm_error *err)
{
    ZSTD_DCtx *zstd = hm_bounded_zstd_create();
    if (!zstd)
        return hm_out_of_memory(err);
    char first[PEEK_SIZE];
    ZSTD_inBuffer in = {start.data, start.size, 0};
    ZSTD_outBuffer out = {first, sizeof first, 0};
    size_t hint = 0;
    while (!ZSTD_isError(hint) && in.pos < in.size && out.pos < out.size)
        hint = ZSTD_decompressStream(zstd, &out, &in);
    ZSTD_freeDCtx(zstd);
    if (ZSTD_getErrorCode(hint) == ZSTD_error_memory_allocation)
        return hm_out_of_memory(err);
    *match = hm_binary_matches((hm_text){first, out.pos});
    if (*match == HM_VERDICT_NEEDS_MORE && ZSTD_isError(hint))
        *match = HM_VERDICT_NO;
    return HM_OK;
}

static hm_status fail(zstd_stage *self, size_t code, hm_error *err)
{
    if (ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation)
        return hm_out_of_memory(err);
    HM_TRY(hm_parser_idle(self->filter.next, err));
    if (ZSTD_getErrorCode(code) == ZSTD_error_frameParameter_windowTooLarge)
        return hm_intake_fail(self->filter.intake, 0, err,
                              "the zstd window is past the limit of %d MiB; pipe the file "
                              "through \"zstd -dc --long=31\"",
                              HM_MAX_WINDOW_MIB);
    return hm_intake_fail(self->filter.intake, 0, err, "the zstd data is corrupt: %s",
                          ZSTD_getErrorName(code));
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    zstd_stage *self = (zstd_stage *)base;
    ZSTD_inBuffer in = {bytes, size, 0};
    for (bool has_more = false; in.pos < in.size || has_more;) {
        ZSTD_outBuffer out = {self->buffer, BUFFER_SIZE, 0};
        size_t hint = ZSTD_decompressStream(self->zstd, &out, &in);
        if (ZSTD_isError(hint))
            return fail(self, hint, err);
        self->in_frame = hint != 0;
        has_more = self->in_frame && out.pos == out.size;
        if (out.pos > 0)
            HM_TRY(self->filter.next->feed(self->filter.next, self->buffer, out.pos, err));
    }
    return HM_OK;
}

static hm_status end(hm_parser *base, hm_error *err)
{
    zstd_stage *self = (zstd_stage *)base;
    if (!self->in_frame)
        return self->filter.next->end(self->filter.next, err);
    HM_TRY(hm_parser_idle(self->filter.next, err));
    return hm_intake_fail(self->filter.intake, 0, err,
                          "the zstd data is cut short: it is truncated, or its writer did "
                          "not finish");
}

static void destroy(hm_parser *base)
{
    zstd_stage *self = (zstd_stage *)base;
    ZSTD_freeDCtx(self->zstd);
    hm_parser_destroy(self->filter.next);
    free(self);
}

hm_status hm_zstd_stage_create(hm_intake *intake, hm_parser *next, hm_parser **out, hm_error *err)
{
    zstd_stage *self = HM_NEW(zstd_stage, 1);
    if (!self || !(self->zstd = hm_bounded_zstd_create())) {
        free(self);
        hm_parser_destroy(next);
        return hm_out_of_memory(err);
    }
    self->filter = (hm_filter){{feed, hm_filter_idle, end, destroy}, intake, next};
    *out = &self->filter.base;
    return HM_OK;
}
