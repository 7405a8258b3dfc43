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

/* The message has been unpacked, so its varints are whole and its lengths fit. */
static uint64_t take_varint(hm_text *rest)
{
    uint64_t value = 0;
    for (unsigned shift = 0, byte = 0x80; byte & 0x80 && rest->size > 0; shift += 7, rest->size--) {
        byte = (unsigned char)*rest->data++;
        value |= shift < 64 ? (uint64_t)(byte & 0x7f) << shift : 0;
    }
    return value;
}

/* Returns the number of the next field, and gives its bytes unless it is a varint. */
static unsigned take_field(hm_text *rest, hm_text *content)
{
    uint64_t tag = take_varint(rest), size = 0;
    if ((tag & 7) == PROTOBUF_C_WIRE_TYPE_VARINT)
        take_varint(rest);
    else if ((tag & 7) == PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED)
        size = take_varint(rest);
    else
        size = (tag & 7) == PROTOBUF_C_WIRE_TYPE_64BIT ? sizeof(uint64_t) : sizeof(uint32_t);
    *content = (hm_text){rest->data, size < rest->size ? (size_t)size : rest->size};
    *rest = (hm_text){rest->data + content->size, rest->size - content->size};
    return (unsigned)(tag >> 3);
}

/* Protobuf lets a submessage come in pieces, to be merged, but protobuf-c keeps only the last of a
 * oneof. So a second piece is refused, as is a second member of a oneof. Our schemas have no
 * recursion, at most 64 fields in a message and at most one oneof.
 * NOLINTNEXTLINE(misc-no-recursion) */
static hm_status check_pieces(const ProtobufCMessageDescriptor *type, hm_text rest, hm_error *err)
{
    uint64_t seen = 0;
    bool has_oneof = false;
    while (rest.size > 0) {
        hm_text content;
        const ProtobufCFieldDescriptor *field =
            protobuf_c_message_descriptor_get_field(type, take_field(&rest, &content));
        if (!field)
            continue;
        uint64_t bit = UINT64_C(1) << (field - type->fields) % 64;
        bool is_message = field->type == PROTOBUF_C_TYPE_MESSAGE;
        bool in_oneof = field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF;
        if ((in_oneof && has_oneof) ||
            (is_message && field->label != PROTOBUF_C_LABEL_REPEATED && seen & bit))
            return hm_fail(err, HM_ERR_DATA,
                           seen & bit ? "a %s message has its %s in two pieces"
                                      : "a %s message has its %s beside another kind",
                           type->short_name, field->name);
        seen |= bit;
        has_oneof |= in_oneof;
        if (is_message)
            HM_TRY(check_pieces(field->descriptor, content, err));
    }
    return HM_OK;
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
    if (*out) {
        if (check_pieces(type, packed, err) == HM_OK)
            return HM_OK;
        hm_message_free(*out);
        *out = NULL;
        return HM_ERR_DATA;
    }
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
