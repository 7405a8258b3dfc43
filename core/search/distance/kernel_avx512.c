/* The kernel in AVX-512. */
#include "core/search/distance/kernel_body.h"

void hm_kernel_avx512(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    compare_block(block, scratch, answer);
}
