/* Option structs start with their size, so that programs built against a shorter one still run. */
#ifndef HM_BASE_SIZED_H
#define HM_BASE_SIZED_H

#include "hausmeans/base.h"

/* The body of an `_init` call: copies as much of `defaults` as fits and records `size`. */
void hm_sized_init(void *options, size_t size, const void *defaults, size_t full_size);

/* Lays the caller's struct, if not NULL, over `full`, which holds the defaults. `init_name` is
 * for the message when the caller never called it. */
hm_status hm_sized_read(void *full, size_t full_size, const void *given, const char *init_name,
                        hm_error *err);

#endif
