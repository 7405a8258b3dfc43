/* Turning the steps of scaled coordinates into vertices: the hot loop of reading a stream. */
#ifndef HM_BINARY_STEPS_H
#define HM_BINARY_STEPS_H

#include "hausmeans/base.h"

enum { HM_MAX_DECIMALS = 15, HM_MAX_STEP_WIDTH = 7 };

/* Of a scaled integer, in absolute value. Doubles add such integers and their steps exactly. */
#define HM_MAX_SCALED 0x1p50

typedef struct {
    const uint8_t *next; /* the lowest byte of the next step */
    size_t plane_size;   /* from one byte of a step to its next */
    unsigned width;
    double scale;   /* 10^decimals */
    hm_point at;    /* the latest integers */
    hm_point reach; /* their largest absolute values; past HM_MAX_SCALED the vertices are void */
} hm_steps;

/* Writes the next `count` vertices and advances. */
typedef void hm_steps_expand(hm_steps *steps, size_t count, hm_point *vertices);

hm_steps_expand hm_steps_expand_portable;

/* These replace the division by a product with the reciprocal and one fused correction. That is off
 * by about 2^-52 of a last place, and a quotient by 10^15 or less lies at least 2^-36 of one from a
 * rounding boundary, so the bits are the same. */
hm_steps_expand hm_steps_expand_avx2, hm_steps_expand_avx512;

static inline double hm_decimal_scale(unsigned decimals)
{
    double scale = 1;
    while (decimals-- > 0)
        scale *= 10;
    return scale;
}

#endif
