#include "tests/support/suite.h"

#include "tests/support/failing_allocator.h"

void assert_survives_failed_allocations(hm_status (*job)(void *context, hm_error *err),
                                        void *context)
{
    long refusals = 0;
    for (long nth = 1;; nth += 1 + nth / 100 + nth / 400 * (nth / 10)) {
        hm_error err = {0};
        fail_allocation(nth);
        hm_status status = job(context, &err);
        bool failed_one = fail_allocation(0) <= 0;
        ck_assert_msg(status == HM_OK || (failed_one && status == HM_ERR_MEMORY),
                      "allocation %ld: status %d, %s", nth, status, err.message);
        refusals += status != HM_OK;
        if (!failed_one)
            break;
    }
    ck_assert_int_gt(refusals, 0);
}
