/* A value is one varint. Its two low bits pick a scale s, and the rest is the zigzag code of
 * round(s * value) - round(s * previous). */
#include "stream/tracks/live/delta_coding.h"

#include "core/base/scalar.h"

#include <string.h>

enum { SCALE_BITS = 2, UNSCALED = 3, RAW = UNSCALED, REPEATED = UNSCALED | 1 << SCALE_BITS };

static const double SCALES[UNSCALED] = {1, 1e3, 1e7};
static const double LARGEST_SCALED = 1e15;

static bool same_bits(double a, double b)
{
    return hm_bits_of(a) == hm_bits_of(b);
}

static int64_t scaled(double value, double scale)
{
    double product = value * scale;
    return fabs(product) < LARGEST_SCALED ? (int64_t)(product + copysign(0.5, product)) : 0;
}

static uint64_t token_for(double before, double value)
{
    if (same_bits(before, value))
        return REPEATED;
    /* gcc 12 may turn the trip through an integer below into trunc(), which lets -0 pass. */
    if (same_bits(value, -0.0))
        return RAW;
    for (unsigned i = 0; i < UNSCALED; i++) {
        int64_t whole = scaled(value, SCALES[i]);
        if (!same_bits((double)whole / SCALES[i], value))
            continue;
        int64_t step = whole - scaled(before, SCALES[i]);
        return (uint64_t)(step < 0 ? -2 * step - 1 : 2 * step) << SCALE_BITS | i;
    }
    return RAW;
}

static unsigned char *put_varint(uint64_t value, unsigned char *at)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (unsigned char)(value | 0x80);
    *at++ = (unsigned char)value;
    return at;
}

static const unsigned char *get_varint(const unsigned char *at, uint64_t *value)
{
    *value = *at & 0x7f;
    for (unsigned shift = 7; *at++ & 0x80; shift += 7)
        *value |= (uint64_t)(*at & 0x7f) << shift;
    return at;
}

static unsigned char *pack_value(double before, double value, unsigned char *at)
{
    uint64_t token = token_for(before, value);
    at = put_varint(token, at);
    if (token != RAW)
        return at;
    memcpy(at, &value, sizeof value);
    return at + sizeof value;
}

static const unsigned char *unpack_value(double before, const unsigned char *at, double *value)
{
    uint64_t token;
    at = get_varint(at, &token);
    if (token == RAW) {
        memcpy(value, at, sizeof *value);
        return at + sizeof *value;
    }
    *value = before;
    if (token != REPEATED) {
        double scale = SCALES[token % (1 << SCALE_BITS)];
        int64_t folded = (int64_t)(token >> SCALE_BITS);
        int64_t step = folded % 2 ? -(folded + 1) / 2 : folded / 2;
        *value = (double)(scaled(before, scale) + step) / scale;
    }
    return at;
}

static void advance(hm_delta_base *latest, const hm_timed_point *sample)
{
    if (!(sample->time < latest->time))
        *latest = (hm_delta_base){sample->point, isnan(sample->time) ? latest->time : sample->time};
}

size_t hm_delta_encode(hm_delta_base *latest, const hm_timed_point *sample, unsigned char *packed)
{
    unsigned char *at = pack_value(latest->point.x, sample->point.x, packed);
    at = pack_value(latest->point.y, sample->point.y, at);
    at = pack_value(latest->time, sample->time, at);
    advance(latest, sample);
    return (size_t)(at - packed);
}

size_t hm_delta_decode(hm_delta_base *latest, const unsigned char *packed, hm_timed_point *sample)
{
    const unsigned char *at = unpack_value(latest->point.x, packed, &sample->point.x);
    at = unpack_value(latest->point.y, at, &sample->point.y);
    at = unpack_value(latest->time, at, &sample->time);
    advance(latest, sample);
    return (size_t)(at - packed);
}

/* A position has 63 bits, so its step and a flag for a new split value fit in one varint. */
size_t hm_delta_encode_tags(hm_tags *last, const hm_timed_point *sample, unsigned char *packed)
{
    bool is_new = sample->split != last->split;
    unsigned char *at = put_varint((sample->position - last->position) << 1 | is_new, packed);
    if (is_new)
        at = mempcpy(at, &sample->split, sizeof sample->split);
    *last = (hm_tags){sample->position, sample->split};
    return (size_t)(at - packed);
}

size_t hm_delta_decode_tags(hm_tags *last, const unsigned char *packed, hm_timed_point *sample)
{
    uint64_t token;
    size_t size = (size_t)(get_varint(packed, &token) - packed);
    if (token % 2) {
        memcpy(&last->split, packed + size, sizeof last->split);
        size += sizeof last->split;
    }
    sample->position = last->position = (last->position + (token >> 1)) & INT64_MAX;
    sample->split = last->split;
    return size;
}
