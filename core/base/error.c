#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void hm_error_set(hm_error *err, hm_status status, const char *format, ...)
{
    if (!err)
        return;
    /* Formatted aside, because the old message may be one of the arguments. */
    hm_error fresh = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *err = fresh;
}
