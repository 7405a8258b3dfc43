/* The bound on what a zstd frame may make its reader allocate. */
#ifndef HM_BINARY_WINDOW_H
#define HM_BINARY_WINDOW_H

#include <zstd.h>

enum { HM_MAX_WINDOW_LOG = 27, HM_MAX_WINDOW_MIB = 1 << (HM_MAX_WINDOW_LOG - 20) };

/* A context that refuses a larger window. NULL: out of memory. */
static inline ZSTD_DCtx *hm_bounded_zstd_create(void)
{
    ZSTD_DCtx *zstd = ZSTD_createDCtx();
    if (zstd)
        ZSTD_DCtx_setParameter(zstd, ZSTD_d_windowLogMax, HM_MAX_WINDOW_LOG);
    return zstd;
}

#endif
