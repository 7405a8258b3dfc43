#include "core/base/array.h"
#include "core/base/curves.h"

#include <immintrin.h>

enum { LANES = 4 };
typedef __m256d lanes;

#define splat _mm256_set1_pd
#define least _mm256_min_pd
#define most _mm256_max_pd

static inline double largest(lanes values)
{
    __m128d pair = _mm_max_pd(_mm256_castpd256_pd128(values), _mm256_extractf128_pd(values, 1));
    return _mm_cvtsd_f64(_mm_max_sd(pair, _mm_unpackhi_pd(pair, pair)));
}

static inline lanes where_less(lanes a, lanes b, lanes then, lanes otherwise)
{
    return _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd(a, b, _CMP_LT_OQ));
}

/* Lanes past the curve's end repeat its last vertex. */
static inline void load_points(hm_line line, size_t first, lanes *x, lanes *y)
{
    const double *at[LANES];
    for (size_t i = 0; i < LANES; i++)
        at[i] = &line.points[hm_min_size(first + i, line.count - 1)].x;
    lanes even = _mm256_loadu2_m128d(at[2], at[0]), odd = _mm256_loadu2_m128d(at[3], at[1]);
    *x = _mm256_unpacklo_pd(even, odd);
    *y = _mm256_unpackhi_pd(even, odd);
}

static inline void store_indices(uint32_t *to, lanes indices)
{
    _mm_storeu_si128((__m128i *)to, _mm256_cvttpd_epi32(indices));
}

#include "core/geometry/vertex_scan_lanes.h"

double hm_vertex_scan_avx2(hm_line from, hm_line to, double limit2, uint32_t *segments)
{
    return scan_in_lanes(from, to, limit2, segments);
}
