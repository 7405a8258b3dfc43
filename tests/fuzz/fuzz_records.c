/* Streams behind their checksums: the input is records, which get valid frames around them. */
#include "core/base/array.h"
#include "stream/binary/layout.h"
#include "tests/fuzz/clustering.h"

#include <zstd.h>

static void add_frame(hm_bytes *frames, const uint8_t *content, size_t size)
{
    static ZSTD_CCtx *zstd;
    if (!zstd) {
        zstd = ZSTD_createCCtx();
        ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, -1);
        ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    }
    size_t room = ZSTD_compressBound(size);
    fuzz_require(HM_RESERVE(frames->data, frames->capacity, frames->size + room, NULL) == HM_OK,
                 "there is memory for a frame");
    size_t made = ZSTD_compress2(zstd, frames->data + frames->size, room, content, size);
    fuzz_require(!ZSTD_isError(made), "the records compress");
    frames->size += made;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* A frame for each record, as only a batch that starts a frame is decoded ahead. */
    hm_bytes frames = {0};
    for (size_t at = 0, length; at < size; at += length) {
        length = size - at;
        if (length > HM_PREFIX_BYTES)
            length = hm_min_size(length, HM_PREFIX_BYTES +
                                             (size_t)hm_prefix_read((const char *)bytes + at));
        add_frame(&frames, bytes + at, length);
    }
    fuzz_outcome outcome = fuzz_reader((const uint8_t *)frames.data, frames.size, NULL);
    if (outcome.gave_curves)
        fuzz_clustering((const uint8_t *)frames.data, frames.size, outcome.units);
    hm_bytes_free(&frames);
    return 0;
}
