/* The constants and limits of docs/reference/stream-format.md. */
#ifndef HM_BINARY_LAYOUT_H
#define HM_BINARY_LAYOUT_H

#include <stdint.h>

#define HM_MAGIC "hausmeans"

enum {
    HM_PLAIN_VERSION = 1,
    HM_FEATURES_VERSION = 2, /* of a file whose header lists features */
    HM_PREFIX_BYTES = 4,     /* a record's size, or a frame's magic number */
    HM_MAX_RECORD_BYTES = 16 << 20,
    HM_MAX_UNPACKED_BYTES = 20 << 20,
    HM_MAX_FRAME_CONTENT = 512 << 10 /* of the frames that we write */
};

/* What a reader must know to read a file rightly. */
enum {
    HM_FEATURE_DIRECTED = 1,
    HM_FEATURE_EXTENDED_CHECKPOINT = 2,
    HM_KNOWN_FEATURES = HM_FEATURE_DIRECTED | HM_FEATURE_EXTENDED_CHECKPOINT
};

static inline uint32_t hm_prefix_read(const char *bytes)
{
    const unsigned char *at = (const unsigned char *)bytes;
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static inline void hm_prefix_write(char *bytes, uint32_t value)
{
    for (int i = 0; i < HM_PREFIX_BYTES; i++)
        bytes[i] = (char)(value >> 8 * i & 0xff);
}

#endif
