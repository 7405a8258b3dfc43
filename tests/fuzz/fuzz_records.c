/* Streams behind their checksums: the input is records, which get a valid frame around them. */
#include "tests/fuzz/clustering.h"

#include <stdlib.h>
#include <zstd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    size_t room = ZSTD_compressBound(size);
    uint8_t *frame = malloc(room);
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    fuzz_require(frame && zstd, "there is memory for a frame");
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, -1);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    size_t made = ZSTD_compress2(zstd, frame, room, bytes, size);
    fuzz_require(!ZSTD_isError(made), "the records compress");
    fuzz_reader(frame, made, NULL);
    fuzz_clustering(frame, made, HM_PLANAR);
    fuzz_clustering(frame, made, HM_LONLAT);
    ZSTD_freeCCtx(zstd);
    free(frame);
    return 0;
}
