/* Hashing, comparing and copying keys, once for each point. Most keys are short, and two loads that
 * may overlap take all of one, with no loop and no call. */
#ifndef HM_TRACKS_KEY_BYTES_H
#define HM_TRACKS_KEY_BYTES_H

#include "core/base/curves.h"

#include <string.h>

enum { HM_SHORT_KEY_BYTES = 16 };

/* With its size, they tell a short key from any other. */
typedef struct {
    uint64_t front, back;
} hm_key_ends;

static inline hm_key_ends hm_key_ends_of(hm_text key)
{
    hm_key_ends ends = {0, 0};
    const unsigned char *bytes = (const unsigned char *)key.data;
    if (key.size >= 8) {
        memcpy(&ends.front, bytes, 8);
        memcpy(&ends.back, bytes + key.size - 8, 8);
    } else if (key.size >= 4) {
        uint32_t front, back;
        memcpy(&front, bytes, 4);
        memcpy(&back, bytes + key.size - 4, 4);
        ends = (hm_key_ends){front, back};
    } else if (key.size > 0) {
        ends = (hm_key_ends){bytes[0] | (uint64_t)bytes[key.size / 2] << 8, bytes[key.size - 1]};
    }
    return ends;
}

static inline uint64_t hm_folded_product(uint64_t a, uint64_t b)
{
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* A multiply-and-fold hash. The seed enters both factors, so the input can't make either 0. */
static inline uint64_t hm_quick_hash(hm_text key, uint64_t seed)
{
    const uint64_t golden = 0x9e3779b97f4a7c15;
    uint64_t state = seed * golden + key.size;
    for (; key.size > HM_SHORT_KEY_BYTES; key.size -= HM_SHORT_KEY_BYTES) {
        hm_key_ends words = hm_key_ends_of((hm_text){key.data, HM_SHORT_KEY_BYTES});
        state = hm_folded_product(words.front ^ seed, words.back ^ state);
        key.data += HM_SHORT_KEY_BYTES;
    }
    hm_key_ends ends = hm_key_ends_of(key);
    return hm_folded_product(hm_folded_product(ends.front ^ seed, ends.back ^ state), golden);
}

static inline bool hm_keys_are_equal(hm_text one, hm_text other)
{
    if (one.size != other.size || one.size > HM_SHORT_KEY_BYTES)
        return one.size == other.size && memcmp(one.data, other.data, one.size) == 0;
    hm_key_ends a = hm_key_ends_of(one), b = hm_key_ends_of(other);
    return a.front == b.front && a.back == b.back;
}

static inline void hm_copy_key(char *to, hm_text key)
{
    if (key.size >= 8 && key.size <= HM_SHORT_KEY_BYTES) {
        memcpy(to, key.data, 8);
        memcpy(to + key.size - 8, key.data + key.size - 8, 8);
    } else if (key.size >= 4 && key.size < 8) {
        memcpy(to, key.data, 4);
        memcpy(to + key.size - 4, key.data + key.size - 4, 4);
    } else if (key.size > 0) {
        memcpy(to, key.data, key.size);
    }
}

#endif
