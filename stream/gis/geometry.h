/* One geometry of a text format, as the curves that it holds.
 *
 * A line is a curve, and so is each part of a multi-line, each ring of a polygon and each point.
 * A collection gives the curves of its members. */
#ifndef HM_GIS_GEOMETRY_H
#define HM_GIS_GEOMETRY_H

#include "core/base/array.h"
#include "stream/gis/epsg.h"

/* All zeros is empty. Reuse one from record to record. */
typedef struct {
    hm_point *vertices;
    size_t *ends; /* curve i stops before vertices[ends[i]]; none is empty */
    size_t vertex_count, count, vertex_capacity, capacity;
    bool has_z_or_m, has_rings, has_points;
    unsigned srid; /* EWKT's EPSG code, or 0 */
    double *times; /* one for each vertex, if `time_count` equals `vertex_count` */
    size_t time_count, time_capacity;
} hm_geometry;

/* What the geometries of one input have told the intake of their units. All zeros is nothing. */
typedef struct {
    bool has_units;
    hm_input_crs crs;
} hm_declared;

/* Call it before delivery. A geometry with no SRID is in the system of those before it, or if it is
 * the first, in `assumed`. Angles become degrees from Greenwich. */
hm_status hm_geometry_declare(hm_geometry *geometry, hm_declared *declared, hm_units assumed,
                              hm_intake *intake, uint64_t line, hm_error *err);

/* Hands each curve to the intake with the weight and id of `attributes`, and its time unless the
 * vertices have times. Counts an empty geometry as skipped, and notes Z, M and rings. */
hm_status hm_geometry_deliver(const hm_geometry *geometry, const hm_curve *attributes,
                              hm_intake *intake, uint64_t line, hm_error *err);

static inline hm_line hm_geometry_line(const hm_geometry *geometry, size_t i)
{
    size_t first = i > 0 ? geometry->ends[i - 1] : 0;
    return (hm_line){geometry->vertices + first, geometry->ends[i] - first};
}

/* The notes alone. */
void hm_geometry_remark(const hm_geometry *geometry, hm_intake *intake);

void hm_geometry_free(hm_geometry *geometry);

/* For the parsers that fill one. */
void hm_geometry_clear(hm_geometry *geometry);
hm_status hm_geometry_grow(hm_geometry *geometry, hm_error *err);

/* Gives the next vertex that has no time yet this one, which may be NaN. */
hm_status hm_geometry_add_time(hm_geometry *geometry, double time, hm_error *err);

/* Makes a curve of the vertices since the last one, if there are any. */
hm_status hm_geometry_end_curve(hm_geometry *geometry, hm_error *err);

static inline hm_status hm_geometry_add_vertex(hm_geometry *geometry, hm_point vertex,
                                               hm_error *err)
{
    if (geometry->vertex_count == geometry->vertex_capacity)
        HM_TRY(hm_geometry_grow(geometry, err));
    geometry->vertices[geometry->vertex_count++] = vertex;
    return HM_OK;
}

#endif
