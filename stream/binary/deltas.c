#include "stream/binary/deltas.h"

#include <math.h>

static double delta_at(const uint8_t *lowest, size_t plane_size, unsigned width)
{
    uint64_t zigzag = 0;
    for (unsigned byte = 0; byte < width; byte++)
        zigzag |= (uint64_t)lowest[byte * plane_size] << 8 * byte;
    return (double)((int64_t)(zigzag >> 1) ^ -(int64_t)(zigzag & 1));
}

void hm_deltas_expand_portable(hm_deltas *deltas, size_t count, hm_point *vertices)
{
    hm_deltas s = *deltas;
    for (size_t i = 0; i < count; i++, s.next += 2) {
        s.at.x += delta_at(s.next, s.plane_size, s.width);
        s.at.y += delta_at(s.next + 1, s.plane_size, s.width);
        s.max_abs.x = fabs(s.at.x) > s.max_abs.x ? fabs(s.at.x) : s.max_abs.x;
        s.max_abs.y = fabs(s.at.y) > s.max_abs.y ? fabs(s.at.y) : s.max_abs.y;
        vertices[i] = (hm_point){s.at.x / s.scale, s.at.y / s.scale};
    }
    *deltas = s;
}
