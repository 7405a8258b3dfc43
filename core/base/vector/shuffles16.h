/* Operations across the lanes of a lanes16, which shuffles16_portable.h defines. */
#ifndef HM_BASE_VECTOR_SHUFFLES16_H
#define HM_BASE_VECTOR_SHUFFLES16_H

#include "core/base/vector/floats16.h"

#if HM_VECTOR_BYTES == 64
#include "core/base/vector/shuffles16_avx512.h"
#elif HM_VECTOR_BYTES == 32
#include "core/base/vector/shuffles16_avx2.h"
#else
#include "core/base/vector/shuffles16_portable.h"
#endif

#endif
