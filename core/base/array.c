#include "core/base/array.h"

#include <string.h>

hm_status hm_array_grow(void *array_address, size_t *capacity, size_t count, size_t item_size,
                        hm_error *err)
{
    size_t wanted = hm_max_size(hm_max_size(count, 8), *capacity + *capacity / 2);
    if (wanted > PTRDIFF_MAX / item_size)
        return hm_out_of_memory(err);
    void *array;
    memcpy(&array, array_address, sizeof array);
    array = realloc(array, wanted * item_size);
    if (!array)
        return hm_out_of_memory(err);
    memcpy(array_address, &array, sizeof array);
    *capacity = wanted;
    return HM_OK;
}

hm_status hm_bytes_append(hm_bytes *bytes, const void *data, size_t size, hm_error *err)
{
    if (size == 0)
        return HM_OK;
    HM_TRY(HM_RESERVE(bytes->data, bytes->capacity, bytes->size + size, err));
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    return HM_OK;
}

void hm_bytes_drop_front(hm_bytes *bytes, size_t size)
{
    bytes->size -= size;
    if (size > 0 && bytes->size > 0)
        memmove(bytes->data, bytes->data + size, bytes->size);
}

void hm_bytes_free(hm_bytes *bytes)
{
    free(bytes->data);
    *bytes = (hm_bytes){0};
}
