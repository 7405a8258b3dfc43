/* Raising a failure and passing it up. HM_ERR_ARGUMENT becomes exit status 2, any other 1. */
#ifndef CLI_FAILURE_H
#define CLI_FAILURE_H

#include <hausmeans.h>
#include <stdio.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define LENGTH_OF(array) (sizeof(array) / sizeof *(array))

/* Fills `err`, which is never NULL and none of the arguments, and gives `code`. */
#define FAIL(err, code, ...) \
    (snprintf((err)->message, sizeof(err)->message, __VA_ARGS__), (err)->status = (code), (code))

#define FAIL_MEMORY(err) FAIL(err, HM_ERR_MEMORY, "out of memory")

#define TRY(call)                 \
    do {                          \
        hm_status tried = (call); \
        if (tried != HM_OK)       \
            return tried;         \
    } while (0)

#endif
