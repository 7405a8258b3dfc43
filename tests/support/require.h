/* For helpers that run too often for Check, which records each assertion that passes. */
#ifndef TESTS_SUPPORT_REQUIRE_H
#define TESTS_SUPPORT_REQUIRE_H

#include "hausmeans/base.h"

#include <stdio.h>
#include <stdlib.h>

static inline void require(hm_status status, const hm_error *err)
{
    if (status != HM_OK) {
        fprintf(stderr, "%s\n", err->message);
        abort();
    }
}

#endif
