/* The smallest enclosing circle, by Elzinga and Hearn's method: keep the circle of at most three
 * points, add the point that is farthest outside, and keep those that the new circle touches. */
#include "stream/tracks/trips/extent.h"

#include "stream/tracks/step.h"

enum { MOST_ROUNDS = 64 };

static const double ROUNDING = 1 + 1e-9, FLAT_DEGREES = 0.1;

typedef struct {
    hm_point centre;
    double radius2;
    hm_point support[3]; /* with repeats if fewer will do */
} circle;

bool hm_stays_near_start(hm_line line, hm_units units, double radius)
{
    /* From the end, where a curve that goes somewhere shows it at once. */
    for (size_t i = line.count; i-- > 1;)
        if (hm_step2(units, line.points[0], line.points[i]) > radius * radius)
            return false;
    return true;
}

/* Through all three, or with the diameter ab if b and c are the same. */
static hm_point centre_of(hm_point a, hm_point b, hm_point c)
{
    hm_point u = hm_minus(b, a), v = hm_minus(c, a);
    double cross = 2 * (u.x * v.y - u.y * v.x), u2 = hm_dot(u, u), v2 = hm_dot(v, v);
    if (cross == 0)
        return hm_lerp(a, b, 0.5);
    return (hm_point){a.x + (v.y * u2 - u.y * v2) / cross, a.y + (u.x * v2 - v.x * u2) / cross};
}

/* The smallest circle about the old support and a point outside it passes through that point. */
static circle widened(const circle *old, hm_point outside)
{
    circle best = {.radius2 = INFINITY};
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = i; j < 3; j++) {
            circle next = {.support = {outside, old->support[i], old->support[j]}};
            next.centre = centre_of(outside, old->support[i], old->support[j]);
            next.radius2 = hm_distance2(next.centre, outside);
            for (size_t k = 0; k < 3; k++)
                next.radius2 = hm_max(next.radius2, hm_distance2(next.centre, old->support[k]));
            best = next.radius2 < best.radius2 ? next : best;
        }
    }
    return best;
}

/* Vertex i in a plane about the first. */
static hm_point offset_of(hm_line line, hm_units units, size_t i)
{
    hm_point offset = hm_minus(line.points[i], line.points[0]);
    if (units == HM_LONLAT && hm_is_short_step(line.points[0], line.points[i], FLAT_DEGREES))
        offset = hm_short_step(line.points[0], line.points[i]);
    else if (units == HM_LONLAT)
        hm_plane_project(line.points[0], &line.points[i], 1, &offset);
    return offset;
}

bool hm_fits_in_circle(hm_line line, hm_units units, double diameter)
{
    if (!hm_stays_near_start(line, units, diameter))
        return false;
    if (hm_stays_near_start(line, units, diameter / 2))
        return true;
    double limit2 = diameter * diameter / 4 * ROUNDING;
    circle found = {0};
    /* The smallest radius lies between `found`'s and the distance of the farthest vertex. */
    for (size_t round = 0; round < MOST_ROUNDS && found.radius2 <= limit2; round++) {
        hm_point farthest = found.centre;
        for (size_t i = 0; i < line.count; i++) {
            hm_point next = offset_of(line, units, i);
            if (hm_distance2(next, found.centre) > hm_distance2(farthest, found.centre))
                farthest = next;
        }
        if (hm_distance2(farthest, found.centre) <= limit2)
            return true;
        found = widened(&found, farthest);
    }
    return false;
}
