/* Reporting a failure and passing it up. */
#ifndef HM_BASE_ERROR_H
#define HM_BASE_ERROR_H

#include "hausmeans/base.h"

#define HM_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Returns from the calling function if `call` fails. */
#define HM_TRY(call)              \
    do {                          \
        hm_status tried = (call); \
        if (tried != HM_OK)       \
            return tried;         \
    } while (0)

void hm_error_set(hm_error *err, hm_status status, const char *format, ...) HM_PRINTF(3, 4);

/* Fills `err`, which may be NULL, and gives `status`. A macro, so analysers see the value. */
#define hm_fail(err, status, ...) (hm_error_set(err, status, __VA_ARGS__), (hm_status)(status))
#define hm_out_of_memory(err) hm_fail(err, HM_ERR_MEMORY, "out of memory")

#endif
