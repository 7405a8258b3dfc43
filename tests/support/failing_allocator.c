/* The linker routes the library's allocations through here, so that one of them can fail. */
#include "tests/support/suite.h"

#include <stdatomic.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker fixes these names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);

static atomic_long until_failure;

static bool fails_now(void)
{
    return until_failure > 0 && atomic_fetch_sub(&until_failure, 1) == 1;
}

void *__wrap_malloc(size_t size)
{
    return fails_now() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails_now() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    return fails_now() ? NULL : __real_realloc(old, size);
}

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return fails_now() ? NULL : __real_aligned_alloc(alignment, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

void assert_survives_failed_allocations(hm_status (*job)(void *context, hm_error *err),
                                        void *context)
{
    long refusals = 0;
    for (long nth = 1;; nth += 1 + nth / 100 + nth / 400 * (nth / 10)) {
        hm_error err = {0};
        until_failure = nth;
        hm_status status = job(context, &err);
        bool failed_one = atomic_exchange(&until_failure, 0) <= 0;
        ck_assert_msg(status == HM_OK || (failed_one && status == HM_ERR_MEMORY),
                      "allocation %ld: status %d, %s", nth, status, err.message);
        refusals += status != HM_OK;
        if (!failed_one)
            break;
    }
    ck_assert_int_gt(refusals, 0);
}
