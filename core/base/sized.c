#include "core/base/sized.h"

#include "core/base/array.h"

#include <string.h>

enum { LARGEST_PLAUSIBLE_SIZE = 4096 };

void hm_sized_init(void *options, size_t size, const void *defaults, size_t full_size)
{
    if (size < sizeof size)
        return;
    memset(options, 0, size);
    memcpy(options, defaults, hm_min_size(size, full_size));
    memcpy(options, &size, sizeof size);
}

hm_status hm_sized_read(void *full, size_t full_size, const void *given, const char *init_name,
                        hm_error *err)
{
    if (given) {
        size_t size;
        memcpy(&size, given, sizeof size);
        if (size < sizeof size || size > LARGEST_PLAUSIBLE_SIZE)
            return hm_fail(err, HM_ERR_ARGUMENT, "the options were not set up by %s", init_name);
        memcpy(full, given, hm_min_size(size, full_size));
    }
    memcpy(full, &full_size, sizeof full_size);
    return HM_OK;
}
