/* Heap arrays with checked sizes. All are released with free(). */
#ifndef HM_BASE_ARRAY_H
#define HM_BASE_ARRAY_H

#include "core/base/error.h"

#include <stdlib.h>

#define HM_COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A zeroed array. NULL always means failure, even for no items. */
#define HM_NEW(type, count) ((type *)calloc(hm_max_size(count, 1), sizeof(type)))

/* Makes room for `count` items in `array`, a pointer variable that has room for `capacity`, a
 * size_t variable. Keeps the contents, and on failure the array. */
#define HM_RESERVE(array, capacity, count, err) \
    ((count) <= (capacity) ? HM_OK              \
                           : hm_array_grow(&(array), &(capacity), count, sizeof *(array), err))

hm_status hm_array_grow(void *array_address, size_t *capacity, size_t count, size_t item_size,
                        hm_error *err);

static inline size_t hm_min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t hm_max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* A growing run of bytes. All zeros is empty. */
typedef struct {
    char *data;
    size_t size, capacity;
} hm_bytes;

hm_status hm_bytes_append(hm_bytes *bytes, const void *data, size_t size, hm_error *err);
void hm_bytes_drop_front(hm_bytes *bytes, size_t size);
void hm_bytes_free(hm_bytes *bytes);

#endif
