/* What every Check suite includes. A suite defines add_tests; main.c runs it. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include "hausmeans/base.h"

#include <check.h>

void add_tests(TCase *tests);

/* Asserts that a call succeeds. The call names its error `&err`, which this declares. */
#define ASSERT_OK(call)                                        \
    do {                                                       \
        hm_error err = {0};                                    \
        if ((call) != HM_OK)                                   \
            ck_abort_msg("%s failed: %s", #call, err.message); \
    } while (0)

/* Asserts that a call fails with `expected` and a message that holds `words`. */
#define ASSERT_FAILS(call, expected, words)                                                   \
    do {                                                                                      \
        hm_error err = {0};                                                                   \
        ck_assert_int_eq((call), expected);                                                   \
        ck_assert_msg(strstr(err.message, words), "\"%s\" lacks \"%s\"", err.message, words); \
    } while (0)

/* Runs `job` again and again, with its first allocation failing, then its second and so on, in
 * growing strides past the first hundreds. It must give HM_ERR_MEMORY, or HM_OK if it can do
 * without. The sanitizer build finds what it leaks. */
void assert_survives_failed_allocations(hm_status (*job)(void *context, hm_error *err),
                                        void *context);

#endif
