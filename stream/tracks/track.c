#include "stream/tracks/track.h"

#include "core/base/random.h"
#include "core/base/watch.h"
#include "core/geometry/earth.h"
#include "core/geometry/point.h"

#include <string.h>

static const double LONGEST_DEGREE = 111700; /* metres, of latitude at a pole */

hm_text hm_key_make(hm_text id, uint64_t number, char key[HM_MAX_KEY_BYTES])
{
    if (id.size > 0)
        memcpy(key, id.data, id.size);
    key[id.size] = HM_KEY_SEPARATOR;
    memcpy(key + id.size + 1, &number, sizeof number);
    return (hm_text){key, id.size + 1 + sizeof number};
}

hm_text hm_key_id(hm_text key)
{
    const char *mark = key.size ? memchr(key.data, HM_KEY_SEPARATOR, key.size) : NULL;
    return (hm_text){key.data, mark ? (size_t)(mark - key.data) : key.size};
}

uint64_t hm_key_hash(hm_text key, uint64_t seed)
{
    hm_random hash = {seed + key.size};
    uint64_t word;
    size_t at = 0;
    for (; at + sizeof word <= key.size; at += sizeof word) {
        memcpy(&word, key.data + at, sizeof word);
        hash.state = hm_random_next(&hash) ^ word;
    }
    for (word = 0; at < key.size; at++)
        word = word << 8 | (unsigned char)key.data[at];
    return hm_mix(hash.state, word);
}

uint64_t hm_key_seed(void)
{
    return hm_mix(0, (uint64_t)(hm_clock() * 1e9));
}

bool hm_is_jump(const hm_track_rules *rules, hm_point from, hm_point to)
{
    double square = hm_distance2(from, to), limit = rules->max_jump;
    if (rules->units == HM_PLANAR)
        return square > limit * limit;
    /* Most steps are far too short to need a geodesic. */
    return square * LONGEST_DEGREE * LONGEST_DEGREE > limit * limit &&
           hm_earth_distance(from, to) > limit;
}
