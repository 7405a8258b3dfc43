/* Following the reference system that an input states by its EPSG code. */
#ifndef HM_GIS_EPSG_H
#define HM_GIS_EPSG_H

#include "hausmeans/epsg.h"
#include "stream/intake/intake.h"

/* The system of an input so far. All zeros is none. */
typedef struct {
    unsigned code;
    const hm_epsg_system *conversion; /* NULL unless its angles must become Greenwich degrees */
} hm_input_crs;

hm_units hm_epsg_units(unsigned code);

/* Whether the system is in degrees east of Greenwich and north of the equator as it stands. */
bool hm_epsg_is_plain_degrees(unsigned code);

/* Names the system `code`, which is not 0, and its unit to the intake. Only geographic systems may
 * be mixed, as nothing is reprojected. */
hm_status hm_epsg_follow(hm_input_crs *latest, unsigned code, hm_intake *intake, uint64_t line,
                         hm_error *err);

/* Turns grads, and longitudes from another meridian, into Greenwich degrees. */
static inline void hm_epsg_convert(const hm_epsg_system *conversion, hm_point *points, size_t count)
{
    for (size_t i = 0; conversion && i < count; i++)
        points[i] = (hm_point){points[i].x * conversion->factor + conversion->prime_meridian,
                               points[i].y * conversion->factor};
}

#endif
