/* The kernel in the compiler's generic vectors, for any CPU. */
#include "core/search/distance/kernel_body.h"

void hm_kernel_portable(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    compare_block(block, scratch, answer);
}
