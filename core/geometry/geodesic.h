/* Geodesics on the WGS 84 ellipsoid, by Vincenty's series: right to about a tenth of a millimetre.
 */
#ifndef HM_GEOMETRY_GEODESIC_H
#define HM_GEOMETRY_GEODESIC_H

#include "hausmeans/base.h"

#include <math.h>

#define HM_RADIANS_PER_DEGREE (M_PI / 180)

typedef struct {
    double sin, cos;
} hm_angle;

/* A place, prepared for many geodesics. */
typedef struct {
    double longitude;  /* degrees */
    hm_angle latitude; /* reduced: on the auxiliary sphere */
} hm_place;

hm_place hm_place_at(hm_point degrees);

/* The shortest geodesic, as its length times its first direction: metres east and north. */
hm_point hm_geodesic_towards(const hm_place *from, const hm_place *to);

/* Where such a step ends, in degrees, with the longitude from -180 to 180. */
hm_point hm_geodesic_follow(const hm_place *from, hm_point step);

/* The length in metres between two points that differ by at most HM_SHORT_GEODESIC degrees in
 * longitude and in latitude. It is as accurate as the others, and much quicker. */
#define HM_SHORT_GEODESIC 0.1
double hm_short_geodesic_length(hm_point a, hm_point b);

#endif
