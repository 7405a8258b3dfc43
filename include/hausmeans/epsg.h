/* What an EPSG code says of coordinates. The table is built in, so PROJ is not needed. */
#ifndef HAUSMEANS_EPSG_H
#define HAUSMEANS_EPSG_H

#include "base.h"

/* A compound system is of the kind of its horizontal part. */
typedef enum {
    HM_EPSG_UNKNOWN = 0,    /* the table has no such code */
    HM_EPSG_GEOGRAPHIC = 1, /* longitude and latitude */
    HM_EPSG_PROJECTED = 2,
    HM_EPSG_OTHER = 3 /* geocentric, vertical or local */
} hm_epsg_kind;

/* The library owns it, and later versions add fields at the end. */
typedef struct {
    hm_epsg_kind kind;
    const char *unit;      /* such as "degree", "grad", "metre" or "US survey foot"; or "" */
    double factor;         /* a unit in degrees if geographic, in metres if projected; else 1 */
    double prime_meridian; /* of a geographic system, in degrees east of Greenwich; else 0 */
} hm_epsg_system;

/* Never NULL, and valid for good. */
HM_API const hm_epsg_system *hm_epsg_describe(unsigned code);

#endif
