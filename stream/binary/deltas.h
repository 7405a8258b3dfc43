/* Delta decoding of scaled coordinates: zigzag integers in byte planes, a prefix sum, and a
 * division by 10^decimals. The hot loop of reading a stream. */
#ifndef HM_BINARY_DELTAS_H
#define HM_BINARY_DELTAS_H

#include "hausmeans/base.h"

enum { HM_MAX_DECIMALS = 15, HM_MAX_DELTA_WIDTH = 7 };

/* Of a scaled integer, in absolute value. Doubles add such integers and their deltas exactly. */
#define HM_MAX_SCALED 0x1p50

typedef struct {
    const uint8_t *next; /* the lowest byte of the next step */
    size_t plane_size;   /* from one byte of a step to its next */
    unsigned width;
    double scale;     /* 10^decimals */
    hm_point at;      /* the latest integers */
    hm_point max_abs; /* their largest absolute values; past HM_MAX_SCALED the vertices are void */
} hm_deltas;

/* Writes the next `count` vertices and advances. */
typedef void hm_deltas_expand(hm_deltas *deltas, size_t count, hm_point *vertices);

hm_deltas_expand hm_deltas_expand_portable;

/* These replace the division by a product with the reciprocal and one fused correction. That is off
 * by about 2^-52 of a last place, and a quotient by 10^15 or less lies at least 2^-36 of one from a
 * rounding boundary, so the bits are the same. */
hm_deltas_expand hm_deltas_expand_avx2, hm_deltas_expand_avx512;

static inline double hm_decimal_scale(unsigned decimals)
{
    double scale = 1;
    while (decimals-- > 0)
        scale *= 10;
    return scale;
}

#endif
