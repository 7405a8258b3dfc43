#include "stream/binary/steps.h"

#include <math.h>

static double step_at(const uint8_t *lowest, size_t plane_size, unsigned width)
{
    uint64_t zigzag = 0;
    for (unsigned byte = 0; byte < width; byte++)
        zigzag |= (uint64_t)lowest[byte * plane_size] << 8 * byte;
    return (double)((int64_t)(zigzag >> 1) ^ -(int64_t)(zigzag & 1));
}

void hm_steps_expand_portable(hm_steps *steps, size_t count, hm_point *vertices)
{
    hm_steps s = *steps;
    for (size_t i = 0; i < count; i++, s.next += 2) {
        s.at.x += step_at(s.next, s.plane_size, s.width);
        s.at.y += step_at(s.next + 1, s.plane_size, s.width);
        s.reach.x = fabs(s.at.x) > s.reach.x ? fabs(s.at.x) : s.reach.x;
        s.reach.y = fabs(s.at.y) > s.reach.y ? fabs(s.at.y) : s.reach.y;
        vertices[i] = (hm_point){s.at.x / s.scale, s.at.y / s.scale};
    }
    *steps = s;
}
