#include "stream/binary/message.h"

#include "stream/binary/layout.h"

#include <stdlib.h>

/* What an allocation costs beside its bytes, so that a flood of tiny ones is bounded too. */
enum { ALLOCATION_OVERHEAD = 32 };

typedef struct {
    size_t left;
    bool exceeded, out_of_memory;
} budget;

static void *allocate(void *context, size_t size)
{
    budget *limit = context;
    if (size > limit->left || limit->left - size < ALLOCATION_OVERHEAD) {
        limit->exceeded = true;
        return NULL;
    }
    limit->left -= size + ALLOCATION_OVERHEAD;
    void *memory = malloc(size ? size : 1);
    limit->out_of_memory |= !memory;
    return memory;
}

static void release(void *context, void *memory)
{
    (void)context;
    free(memory);
}

hm_status hm_message_unpack(const ProtobufCMessageDescriptor *type, hm_text packed,
                            ProtobufCMessage **out, hm_error *err)
{
    return hm_message_unpack_within(type, packed, HM_MAX_UNPACKED_BYTES, out, err);
}

hm_status hm_message_unpack_within(const ProtobufCMessageDescriptor *type, hm_text packed,
                                   size_t most_bytes, ProtobufCMessage **out, hm_error *err)
{
    budget limit = {.left = most_bytes};
    ProtobufCAllocator allocator = {allocate, release, &limit};
    *out = protobuf_c_message_unpack(type, &allocator, packed.size, (const uint8_t *)packed.data);
    if (*out)
        return HM_OK;
    if (limit.out_of_memory)
        return hm_out_of_memory(err);
    if (limit.exceeded)
        return hm_fail(err, HM_ERR_DATA, "a record unpacks to more than the limit of %zu MiB",
                       most_bytes >> 20);
    return hm_fail(err, HM_ERR_DATA, "a record is not a valid %s message", type->short_name);
}

void hm_message_free(ProtobufCMessage *message)
{
    ProtobufCAllocator allocator = {allocate, release, NULL};
    protobuf_c_message_free_unpacked(message, &allocator);
}
