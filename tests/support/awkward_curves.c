#include "tests/support/awkward_curves.h"

hm_line awkward_curve(hm_random *random, awkward_kind kind, hm_point *points, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        hm_point p;
        p.x = 100 * hm_random_uniform(random);
        p.y = 100 * hm_random_uniform(random);
        if (kind == ON_A_GRID)
            p = (hm_point){25 * floor(p.x / 25), 25 * floor(p.y / 25)};
        else if (kind == COLLINEAR)
            p.y = 0.3 * p.x;
        else if (kind == WALK && i > 0)
            p = (hm_point){points[i - 1].x + (p.x - 45) / 10, points[i - 1].y + (p.y - 50) / 10};
        else if (kind == FAR_FROM_THE_ORIGIN)
            p = (hm_point){p.x + 446000, p.y + 4640000};
        points[i] = p;
    }
    return (hm_line){points, count};
}
