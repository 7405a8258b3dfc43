/* Projection by Horner's rule. Each point takes the polynomials of the smallest zone that holds it,
 * whatever its neighbours take. */
#ifndef HM_GEOMETRY_KERNELS_PROJECTION_KERNEL_H
#define HM_GEOMETRY_KERNELS_PROJECTION_KERNEL_H

#include "core/base/vector/doubles.h"
#include "core/geometry/kernels/kernels.h"

/* So that a zone which is constant at the call unrolls the loops. */
#define FOR_ONE_ZONE static inline __attribute__((always_inline))

/* The sum of terms[j] v^j up to j = degree. */
FOR_ONE_ZONE lanes polynomial(const double *terms, int degree, lanes v)
{
    lanes sum = splat(terms[degree]);
#pragma GCC unroll 24
    for (int j = degree - 1; j >= 0; j--)
        sum = sum * v + terms[j];
    return sum;
}

FOR_ONE_ZONE lane_mask in_zone(int zone, lanes east, lanes north)
{
    return both(at_most(magnitude(east), splat(HM_ZONES[zone].longitude)),
                at_most(magnitude(north), splat(HM_ZONES[zone].latitude)));
}

/* Every degree is even. */
FOR_ONE_ZONE void evaluate(const hm_projection *projection, int zone, lanes east, lanes north,
                           lanes *x, lanes *y)
{
    const double(*terms)[HM_PROJECTION_TERMS] = projection->terms[zone];
    const int degree = HM_ZONES[zone].degree;
    lanes u = east * (1 / HM_ZONES[zone].longitude), v = north * (1 / HM_ZONES[zone].latitude);
    lanes u2 = u * u, odd = polynomial(terms[degree - 1], 1, v), even = splat(terms[degree][0]);
#pragma GCC unroll 12
    for (int i = degree - 2; i >= 0; i -= 2) {
        even = even * u2 + polynomial(terms[i], degree - i, v);
        if (i > 0)
            odd = odd * u2 + polynomial(terms[i - 1], degree - i + 1, v);
    }
    *x = odd * u;
    *y = even;
}

/* Sets the lanes that are in the zone but in no smaller one. */
FOR_ONE_ZONE void fill_zone(const hm_projection *projection, int zone, lanes east, lanes north,
                            lanes *x, lanes *y)
{
    lane_mask inside = in_zone(zone, east, north);
    if (mask_bits(inside) == (zone > 0 ? mask_bits(in_zone(zone - 1, east, north)) : 0))
        return;
    lanes zone_x, zone_y;
    evaluate(projection, zone, east, north, &zone_x, &zone_y);
    *x = choose(inside, zone_x, *x);
    *y = choose(inside, zone_y, *y);
}

static bool project_any_zone(const hm_projection *projection, lanes east, lanes north, lanes *x,
                             lanes *y)
{
    const double rounder = 0x1.8p52; /* adding it leaves no bits for a fraction */
    east -= 360 * ((east * (1.0 / 360) + rounder) - rounder);
    *x = *y = splat(NAN);
    _Static_assert(HM_PROJECTION_ZONES == 5, "one call for each zone, from the outside in");
    fill_zone(projection, 4, east, north, x, y);
    fill_zone(projection, 3, east, north, x, y);
    fill_zone(projection, 2, east, north, x, y);
    fill_zone(projection, 1, east, north, x, y);
    fill_zone(projection, 0, east, north, x, y);
    return !every(equal(*x, *x));
}

static inline void load_offsets(const hm_projection *projection, hm_line degrees, size_t first,
                                lanes *east, lanes *north)
{
    load_vertices(degrees, first, east, north);
    *east -= projection->origin.x;
    *north -= projection->origin.y;
}

/* Projects whole registers from `first` on while they lie in the smallest zone, as a city does.
 * Returns where it stopped. */
static size_t project_nearby(const hm_projection *restrict projection, hm_line degrees,
                             size_t first, hm_point *restrict to)
{
    for (; first + LANES <= degrees.count; first += LANES) {
        lanes east, north, x, y;
        load_offsets(projection, (hm_line){degrees.points + first, LANES}, 0, &east, &north);
        if (!every(in_zone(0, east, north)))
            break;
        evaluate(projection, 0, east, north, &x, &y);
        store_vertices(to + first, LANES, x, y);
    }
    return first;
}

static bool project(const hm_projection *projection, hm_line degrees, hm_point *to)
{
    bool outside = false;
    for (size_t i = 0; (i = project_nearby(projection, degrees, i, to)) < degrees.count;
         i += LANES) {
        lanes east, north, x, y;
        load_offsets(projection, degrees, i, &east, &north);
        outside |= project_any_zone(projection, east, north, &x, &y);
        store_vertices(to + i, hm_min_size(degrees.count - i, LANES), x, y);
    }
    return outside;
}

#endif
