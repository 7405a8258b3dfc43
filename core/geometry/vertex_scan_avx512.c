#include "core/base/array.h"
#include "core/base/curves.h"

#include <immintrin.h>

enum { LANES = 8 };
typedef __m512d lanes;

#define splat _mm512_set1_pd
#define least _mm512_min_pd
#define most _mm512_max_pd
#define largest _mm512_reduce_max_pd

static inline lanes where_less(lanes a, lanes b, lanes then, lanes otherwise)
{
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), otherwise, then);
}

/* Lanes past the curve's end repeat its last vertex. */
static inline void load_points(hm_line line, size_t first, lanes *x, lanes *y)
{
    size_t count = hm_min_size(line.count - first, LANES);
    unsigned present = (1U << (2 * count)) - 1;
    lanes last = _mm512_broadcast_f64x2(_mm_loadu_pd(&line.points[line.count - 1].x));
    const hm_point *points = line.points + first;
    lanes low = _mm512_mask_loadu_pd(last, (__mmask8)present, points);
    lanes high = _mm512_mask_loadu_pd(last, (__mmask8)(present >> LANES),
                                      points + hm_min_size(count, LANES / 2));
    *x = _mm512_permutex2var_pd(low, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), high);
    *y = _mm512_permutex2var_pd(low, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), high);
}

static inline void store_indices(uint32_t *to, lanes indices)
{
    _mm256_storeu_si256((__m256i *)to, _mm512_cvttpd_epi32(indices));
}

#include "core/geometry/vertex_scan_lanes.h"

double hm_vertex_scan_avx512(hm_line from, hm_line to, double limit2, uint32_t *segments)
{
    return scan_in_lanes(from, to, limit2, segments);
}
