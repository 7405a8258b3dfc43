/* Names and unpacks the files that other tools convert. */
#include "hausmeans/formats.h"

#include "core/base/array.h"
#include "stream/reader/unsupported.h"
#include "stream/reader/zip.h"

#include <stdio.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum { BLOCK_SIZE = 16 << 10, GZIP_WINDOW_BITS = MAX_WBITS + 16 };

_Static_assert(sizeof((hm_foreign_file){0}).member == HM_ZIP_MAX_NAME, "a member's name fits");

/* The first bytes of some content. */
typedef struct {
    char bytes[HM_SIGNATURE_LOOK];
    size_t size;
} start;

static hm_status fail_gzip(int code, hm_error *err)
{
    return code == Z_MEM_ERROR ? hm_out_of_memory(err)
                               : hm_fail(err, HM_ERR_DATA, "the gzip data is cut short or corrupt");
}

static hm_status inflate_file(const hm_file *file, z_stream *zlib, Bytef packed[BLOCK_SIZE],
                              const hm_output *output, hm_error *err)
{
    Bytef plain[BLOCK_SIZE];
    int code = Z_OK;
    for (uint64_t offset = 0; code != Z_STREAM_END || zlib->avail_in > 0 || offset < file->size;) {
        if (zlib->avail_in == 0 && offset < file->size) {
            zlib->avail_in =
                (uInt)(file->size - offset < BLOCK_SIZE ? file->size - offset : BLOCK_SIZE);
            zlib->next_in = packed;
            HM_TRY(file->read(file->context, offset, packed, zlib->avail_in, err));
            offset += zlib->avail_in;
        }
        if (code == Z_STREAM_END)
            inflateReset(zlib);
        zlib->next_out = plain;
        zlib->avail_out = BLOCK_SIZE;
        code = inflate(zlib, Z_NO_FLUSH);
        zlib->next_out = NULL;
        HM_TRY(output->write(output->context, plain, BLOCK_SIZE - zlib->avail_out, err));
        if (code != Z_OK && code != Z_STREAM_END)
            return fail_gzip(code, err);
    }
    return HM_OK;
}

static hm_status unpack_gzip(const hm_file *file, const hm_output *output, hm_error *err)
{
    z_stream zlib = {0};
    Bytef packed[BLOCK_SIZE];
    if (inflateInit2(&zlib, GZIP_WINDOW_BITS) != Z_OK)
        return hm_out_of_memory(err);
    hm_status status = inflate_file(file, &zlib, packed, output, err);
    inflateEnd(&zlib);
    return status;
}

/* `member` may be NULL. */
static hm_status unpack_zip(const hm_file *file, const hm_output *output, char *member,
                            hm_error *err)
{
    hm_zip *zip;
    HM_TRY(hm_zip_open(file, &zip, err));
    if (member)
        memcpy(member, hm_zip_member(zip), HM_ZIP_MAX_NAME);
    hm_status status = HM_OK;
    for (size_t size = 1; size > 0 && status == HM_OK;) {
        char block[BLOCK_SIZE];
        status = hm_zip_read(zip, block, sizeof block, &size, err);
        if (status == HM_OK)
            status = output->write(output->context, block, size, err);
    }
    hm_zip_close(zip);
    return status;
}

/* Once it has enough, it stops the unpacking as damage would. */
static hm_status keep_start(void *context, const void *bytes, size_t size, hm_error *err)
{
    start *first = context;
    size = hm_min_size(size, sizeof first->bytes - first->size);
    memcpy(first->bytes + first->size, bytes, size);
    first->size += size;
    return first->size < sizeof first->bytes ? HM_OK : hm_fail(err, HM_ERR_DATA, "enough");
}

static bool starts_with(const start *first, const char *magic)
{
    return first->size >= strlen(magic) && memcmp(first->bytes, magic, strlen(magic)) == 0;
}

static hm_status identify(const hm_file *file, hm_foreign_file *found, hm_error *err)
{
    start first = {.size = file->size < HM_SIGNATURE_LOOK ? (size_t)file->size : HM_SIGNATURE_LOOK};
    if (first.size > 0)
        HM_TRY(file->read(file->context, 0, first.bytes, first.size, err));
    found->is_gzipped = starts_with(&first, "\x1f\x8b");
    if (found->is_gzipped || starts_with(&first, HM_ZIP_MAGIC)) {
        hm_output output = {&first, keep_start};
        first.size = 0;
        hm_status status = found->is_gzipped ? unpack_gzip(file, &output, err)
                                             : unpack_zip(file, &output, found->member, err);
        if (status != HM_ERR_DATA) /* which the reader, or the unpacking, will report */
            HM_TRY(status);
    }
    found->format = hm_foreign_format_of((hm_text){first.bytes, first.size}, &found->what);
    return HM_OK;
}

hm_status hm_file_identify(const hm_file *file, hm_foreign_file *found, hm_error *err)
{
    hm_error cause;
    *found = (hm_foreign_file){0};
    hm_status status = identify(file, found, &cause);
    if (found->format == HM_FOREIGN_NONE)
        *found = (hm_foreign_file){0};
    return status == HM_OK ? HM_OK : hm_fail(err, status, "%s", cause.message);
}

hm_status hm_file_unpack(const hm_file *file, const hm_foreign_file *found, const hm_output *output,
                         hm_error *err)
{
    if (!found->is_gzipped && !found->member[0])
        return hm_fail(err, HM_ERR_ARGUMENT, "%s is not packed", file->name ? file->name : "input");
    hm_error cause;
    hm_status status = found->is_gzipped ? unpack_gzip(file, output, &cause)
                                         : unpack_zip(file, output, NULL, &cause);
    if (status == HM_ERR_DATA)
        return hm_fail(err, status, "%s: %s", file->name ? file->name : "input", cause.message);
    return status == HM_OK ? HM_OK : hm_fail(err, status, "%s", cause.message);
}
