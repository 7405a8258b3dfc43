/* Divides the input into small frames, large frames, skippable frames and records that are not
 * compressed. */
#include "stream/binary/parser.h"

#include "core/base/array.h"
#include "stream/binary/frames.h"
#include "stream/binary/layout.h"
#include "stream/binary/window.h"

#include <string.h>
#include <zstd.h>
#include <zstd_errors.h>

enum {
    LONGEST_FRAME_HEADER = 18,
    LARGEST_SMALL_FRAME = ZSTD_COMPRESSBOUND(HM_MAX_FRAME_CONTENT),
    /* More than a frame of ours holds, so that one is held back even if damage makes it look large.
     */
    HELD_BYTES = 2 * HM_MAX_FRAME_CONTENT,
    TOP_UP_BYTES = 16 << 10
};

typedef struct {
    hm_parser base;
    hm_records *records;
    hm_frames *frames;
    hm_bytes pending;  /* input that is not yet a whole small frame */
    size_t plain_left; /* of a record outside any frame */

    /* A frame that is too large to hold, or of unknown size, is streamed. */
    bool streaming, size_is_stated;
    ZSTD_DCtx *zstd;
    ZSTD_outBuffer held;
} binary_parser;

hm_verdict hm_binary_matches(hm_text start)
{
    /* The record's size, then two protobuf tags with their sizes; the first may take two bytes. */
    enum { MAGIC_AT = HM_PREFIX_BYTES + 4, MAGIC_SIZE = sizeof HM_MAGIC - 1, FIELD_1 = 0x0a };
    if ((start.size > 2 && start.data[2] != 0) || (start.size > 3 && start.data[3] != 0) ||
        (start.size > 4 && start.data[4] != FIELD_1))
        return HM_VERDICT_NO;
    if (start.size <= MAGIC_AT + MAGIC_SIZE)
        return HM_VERDICT_NEEDS_MORE;
    return memmem(start.data + MAGIC_AT, MAGIC_SIZE + 1, HM_MAGIC, MAGIC_SIZE) ? HM_VERDICT_YES
                                                                               : HM_VERDICT_NO;
}

static hm_status release_held(binary_parser *parser, hm_error *err)
{
    hm_text content = {parser->held.dst, parser->held.pos};
    parser->held.pos = 0;
    return content.size > 0 ? hm_records_feed(parser->records, content, true, err) : HM_OK;
}

static hm_status start_streaming(binary_parser *parser, bool size_is_stated, hm_error *err)
{
    HM_TRY(hm_frames_drain(parser->frames, err));
    if (!parser->zstd) {
        parser->held = (ZSTD_outBuffer){malloc(HELD_BYTES), HELD_BYTES, 0};
        if (!parser->held.dst || !(parser->zstd = hm_bounded_zstd_create()))
            return hm_out_of_memory(err);
    }
    parser->streaming = true;
    parser->size_is_stated = size_is_stated;
    return HM_OK;
}

static hm_status take_streamed(binary_parser *parser, hm_text input, size_t *taken, hm_error *err)
{
    ZSTD_inBuffer in = {input.data, input.size, 0};
    bool full;
    do {
        size_t hint = ZSTD_decompressStream(parser->zstd, &parser->held, &in);
        if (ZSTD_isError(hint))
            return hm_frame_fail(parser->records, hint, err);
        parser->streaming = hint != 0;
        full = parser->held.pos == parser->held.size;
        if (full || !parser->streaming)
            HM_TRY(release_held(parser, err));
    } while (parser->streaming && (full || in.pos < in.size));
    *taken = in.pos;
    return HM_OK;
}

static hm_status take_plain(binary_parser *parser, hm_text input, size_t *taken, hm_error *err)
{
    *taken = hm_min_size(parser->plain_left, input.size);
    parser->plain_left -= *taken;
    return hm_records_feed(parser->records, (hm_text){input.data, *taken}, false, err);
}

static hm_status start_plain(binary_parser *parser, hm_text input, size_t *taken, hm_error *err)
{
    HM_TRY(hm_frames_drain(parser->frames, err));
    if (!hm_records_may_be_plain(parser->records))
        return hm_records_fail(parser->records, err, "no zstd frame starts where one should");
    parser->plain_left = HM_PREFIX_BYTES + (size_t)hm_prefix_read(input.data);
    return take_plain(parser, input, taken, err);
}

static hm_status start_frame(binary_parser *parser, hm_text input, size_t *taken, hm_error *err)
{
    unsigned long long content = ZSTD_getFrameContentSize(input.data, input.size);
    if (content == ZSTD_CONTENTSIZE_ERROR && input.size < LONGEST_FRAME_HEADER)
        return HM_OK;
    if (content <= HM_MAX_FRAME_CONTENT) {
        size_t size =
            ZSTD_findFrameCompressedSize(input.data, hm_min_size(input.size, LARGEST_SMALL_FRAME));
        if (!ZSTD_isError(size)) {
            *taken = size;
            return hm_frames_add(parser->frames, (hm_text){input.data, size}, content, err);
        }
        if (ZSTD_getErrorCode(size) == ZSTD_error_srcSize_wrong && input.size < LARGEST_SMALL_FRAME)
            return HM_OK;
    }
    HM_TRY(start_streaming(parser, content != ZSTD_CONTENTSIZE_UNKNOWN, err));
    return take_streamed(parser, input, taken, err);
}

/* Takes nothing if it needs more input. */
static hm_status take(binary_parser *parser, hm_text input, size_t *taken, hm_error *err)
{
    *taken = 0;
    if (parser->streaming)
        return take_streamed(parser, input, taken, err);
    if (parser->plain_left > 0)
        return take_plain(parser, input, taken, err);
    if (input.size < HM_PREFIX_BYTES)
        return HM_OK;
    /* Either magic number, read as a record's size, is far beyond the limit. */
    uint32_t prefix = hm_prefix_read(input.data);
    if (prefix == ZSTD_MAGICNUMBER ||
        (prefix & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START)
        return start_frame(parser, input, taken, err);
    return start_plain(parser, input, taken, err);
}

static hm_status take_all_that_is_whole(binary_parser *parser, hm_text input, size_t *used,
                                        hm_error *err)
{
    size_t taken = 1;
    for (*used = 0; *used < input.size && taken > 0; *used += taken)
        HM_TRY(take(parser, (hm_text){input.data + *used, input.size - *used}, &taken, err));
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    binary_parser *parser = (binary_parser *)base;
    hm_bytes *pending = &parser->pending;
    size_t used;
    /* Only what completes the pending bytes is copied; the rest is read where it lies. */
    while (pending->size > 0 && size > 0) {
        size_t old = pending->size, piece = hm_min_size(size, TOP_UP_BYTES);
        HM_TRY(hm_bytes_append(pending, bytes, piece, err));
        HM_TRY(take_all_that_is_whole(parser, (hm_text){pending->data, pending->size}, &used, err));
        if (used >= old)
            piece = used - old;
        hm_bytes_drop_front(pending, used >= old ? pending->size : used);
        bytes += piece;
        size -= piece;
    }
    HM_TRY(take_all_that_is_whole(parser, (hm_text){bytes, size}, &used, err));
    return hm_bytes_append(pending, bytes + used, size - used, err);
}

static hm_status idle(hm_parser *base, hm_error *err)
{
    binary_parser *parser = (binary_parser *)base;
    HM_TRY(hm_frames_drain(parser->frames, err));
    /* Another writer may flush within a frame. Ours always state their size. */
    return parser->size_is_stated ? HM_OK : release_held(parser, err);
}

static hm_status end(hm_parser *base, hm_error *err)
{
    binary_parser *parser = (binary_parser *)base;
    HM_TRY(hm_frames_drain(parser->frames, err));
    if (parser->streaming || parser->pending.size > 0)
        return hm_records_fail_as_cut(parser->records, err);
    return hm_records_end(parser->records, err);
}

static void destroy(hm_parser *base)
{
    binary_parser *parser = (binary_parser *)base;
    hm_frames_destroy(parser->frames);
    hm_records_destroy(parser->records);
    hm_bytes_free(&parser->pending);
    ZSTD_freeDCtx(parser->zstd);
    free(parser->held.dst);
    free(parser);
}

hm_status hm_binary_parser_create(hm_intake *intake, const hm_part_decoders *decoders,
                                  hm_parser **out, hm_error *err)
{
    *out = NULL;
    binary_parser *parser = HM_NEW(binary_parser, 1);
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){feed, idle, end, destroy};
    hm_status status = hm_records_create(intake, decoders, &parser->records, err);
    if (status == HM_OK)
        status = hm_frames_create(intake, parser->records, &parser->frames, err);
    if (status == HM_OK)
        *out = &parser->base;
    else
        destroy(&parser->base);
    return status;
}
