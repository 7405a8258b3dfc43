#include "stream/reader/decompress.h"

#include "core/base/array.h"

#define ZLIB_CONST
#include <zlib.h>

enum { BUFFER_SIZE = 128 << 10, MOST_AT_ONCE = 1 << 30, GZIP_WINDOW_BITS = MAX_WBITS + 16 };

typedef struct {
    hm_filter filter;
    z_stream zlib;
    bool in_member;
    char buffer[BUFFER_SIZE];
} gzip_stage;

static hm_status inflate_some(gzip_stage *self, hm_error *err)
{
    z_stream *zlib = &self->zlib;
    zlib->next_out = (Bytef *)self->buffer;
    zlib->avail_out = BUFFER_SIZE;
    int outcome = inflate(zlib, Z_NO_FLUSH);
    if (zlib->avail_out < BUFFER_SIZE)
        HM_TRY(self->filter.next->feed(self->filter.next, self->buffer,
                                       BUFFER_SIZE - zlib->avail_out, err));
    if (outcome == Z_MEM_ERROR)
        return hm_out_of_memory(err);
    if (outcome != Z_OK && outcome != Z_STREAM_END && outcome != Z_BUF_ERROR) {
        HM_TRY(hm_parser_idle(self->filter.next, err));
        return hm_intake_fail(self->filter.intake, 0, err, "the gzip data is corrupt: %s",
                              zlib->msg ? zlib->msg : zError(outcome));
    }
    self->in_member = outcome != Z_STREAM_END;
    if (!self->in_member)
        inflateReset(zlib);
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    gzip_stage *self = (gzip_stage *)base;
    const char *end = bytes + size;
    while (bytes < end || (self->in_member && self->zlib.avail_out == 0)) {
        if (!self->in_member && *bytes == 0) {
            bytes++; /* tapes and some archivers pad with zeros */
            continue;
        }
        self->zlib.next_in = (const Bytef *)bytes;
        self->zlib.avail_in = (uInt)hm_min_size((size_t)(end - bytes), MOST_AT_ONCE);
        HM_TRY(inflate_some(self, err));
        bytes = (const char *)self->zlib.next_in;
    }
    return HM_OK;
}

static hm_status end(hm_parser *base, hm_error *err)
{
    gzip_stage *self = (gzip_stage *)base;
    if (!self->in_member)
        return self->filter.next->end(self->filter.next, err);
    HM_TRY(hm_parser_idle(self->filter.next, err));
    return hm_intake_fail(self->filter.intake, 0, err,
                          "the gzip data is cut short: the file is truncated");
}

static void destroy(hm_parser *base)
{
    gzip_stage *self = (gzip_stage *)base;
    inflateEnd(&self->zlib);
    hm_parser_destroy(self->filter.next);
    free(self);
}

hm_status hm_gzip_stage_create(hm_intake *intake, hm_parser *next, hm_parser **out, hm_error *err)
{
    gzip_stage *self = HM_NEW(gzip_stage, 1);
    if (!self || inflateInit2(&self->zlib, GZIP_WINDOW_BITS) != Z_OK) {
        free(self);
        hm_parser_destroy(next);
        return hm_out_of_memory(err);
    }
    self->filter = (hm_filter){{feed, hm_filter_idle, end, destroy}, intake, next};
    *out = &self->filter.base;
    return HM_OK;
}
