/* An archive's list of files is at its end, so all of it waits, in a temporary file if large. */
#include "stream/reader/decompress.h"

#include "stream/reader/zip.h"
#include "stream/tracks/spool.h"

#include <string.h>

enum { BUFFER_SIZE = 128 << 10, MEMORY_BYTES = 4 << 20 };

typedef struct {
    hm_filter filter;
    hm_spool spool;
    hm_spool_cursor cursor;
    char buffer[BUFFER_SIZE];
} zip_stage;

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    for (size_t at = 0; at < size; at += BUFFER_SIZE)
        HM_TRY(hm_spool_write(&((zip_stage *)base)->spool, bytes + at,
                              hm_min_size(size - at, BUFFER_SIZE), err));
    return HM_OK;
}

static hm_status read_spool(void *context, uint64_t offset, void *bytes, size_t size, hm_error *err)
{
    zip_stage *self = context;
    if (offset != self->cursor.offset) {
        hm_spool_cursor_free(&self->cursor);
        self->cursor = hm_spool_whole(&self->spool);
        self->cursor.offset = offset;
    }
    const char *source;
    HM_TRY(hm_spool_read(&self->cursor, size, &source, err));
    memcpy(bytes, source, size);
    return HM_OK;
}

static hm_status placed(zip_stage *self, hm_status status, hm_error *err)
{
    if (status != HM_ERR_DATA)
        return status;
    hm_error cause = *err;
    return hm_intake_fail(self->filter.intake, 0, err, "%s", cause.message);
}

static hm_status unpack(zip_stage *self, hm_zip *zip, hm_error *err)
{
    hm_parser *next = self->filter.next;
    hm_intake_note(self->filter.intake, false, "reading \"%s\" from the zip archive",
                   hm_zip_member(zip));
    for (;;) {
        size_t size;
        HM_TRY(placed(self, hm_zip_read(zip, self->buffer, BUFFER_SIZE, &size, err), err));
        if (size == 0)
            return next->end(next, err);
        HM_TRY(next->feed(next, self->buffer, size, err));
    }
}

static hm_status end(hm_parser *base, hm_error *err)
{
    zip_stage *self = (zip_stage *)base;
    self->cursor = hm_spool_whole(&self->spool);
    hm_file file = {NULL, self->cursor.end, self, read_spool};
    hm_zip *zip;
    HM_TRY(placed(self, hm_zip_open(&file, &zip, err), err));
    hm_status status = unpack(self, zip, err);
    hm_zip_close(zip);
    return status;
}

static void destroy(hm_parser *base)
{
    zip_stage *self = (zip_stage *)base;
    hm_spool_cursor_free(&self->cursor);
    hm_spool_free(&self->spool);
    hm_parser_destroy(self->filter.next);
    free(self);
}

hm_status hm_zip_stage_create(hm_intake *intake, hm_parser *next, hm_parser **out, hm_error *err)
{
    zip_stage *self = HM_NEW(zip_stage, 1);
    if (!self) {
        hm_parser_destroy(next);
        return hm_out_of_memory(err);
    }
    self->filter = (hm_filter){{feed, NULL, end, destroy}, intake, next};
    self->spool.memory = MEMORY_BYTES;
    *out = &self->filter.base;
    return HM_OK;
}
