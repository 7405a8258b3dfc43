/* Unpacking a protobuf message that is not trusted. */
#ifndef HM_BINARY_MESSAGE_H
#define HM_BINARY_MESSAGE_H

#include "core/base/curves.h"

#include <protobuf-c/protobuf-c.h>

/* Gives HM_ERR_DATA and the cause, with no place, if the message is malformed, has a submessage in
 * pieces or would take more than HM_MAX_UNPACKED_BYTES. On failure `*out` is NULL. */
hm_status hm_message_unpack(const ProtobufCMessageDescriptor *type, hm_text packed,
                            ProtobufCMessage **out, hm_error *err);

/* The same, with a lower limit. */
hm_status hm_message_unpack_within(const ProtobufCMessageDescriptor *type, hm_text packed,
                                   size_t most_bytes, ProtobufCMessage **out, hm_error *err);

/* Accepts NULL. */
void hm_message_free(ProtobufCMessage *message);

#endif
