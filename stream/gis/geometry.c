#include "stream/gis/geometry.h"

enum { FIRST_CAPACITY = 64 };

void hm_geometry_clear(hm_geometry *geometry)
{
    geometry->vertex_count = geometry->count = geometry->time_count = 0;
    geometry->has_z_or_m = geometry->has_rings = geometry->has_points = false;
    geometry->srid = 0;
}

hm_status hm_geometry_grow(hm_geometry *geometry, hm_error *err)
{
    if (geometry->vertex_count >= HM_MAX_VERTICES)
        return hm_fail(err, HM_ERR_DATA, "the geometry has more than the limit of %d vertices",
                       HM_MAX_VERTICES);
    size_t wanted = hm_max_size(geometry->vertex_count + 1, FIRST_CAPACITY);
    HM_TRY(HM_RESERVE(geometry->vertices, geometry->vertex_capacity, wanted, err));
    geometry->vertex_capacity = hm_min_size(geometry->vertex_capacity, HM_MAX_VERTICES);
    return HM_OK;
}

hm_status hm_geometry_add_time(hm_geometry *geometry, double time, hm_error *err)
{
    if (geometry->time_count >= HM_MAX_VERTICES)
        return hm_fail(err, HM_ERR_DATA, "the geometry has more than the limit of %d times",
                       HM_MAX_VERTICES);
    HM_TRY(HM_RESERVE(geometry->times, geometry->time_capacity, geometry->time_count + 1, err));
    geometry->times[geometry->time_count++] = time;
    return HM_OK;
}

hm_status hm_geometry_end_curve(hm_geometry *geometry, hm_error *err)
{
    if (geometry->vertex_count == (geometry->count > 0 ? geometry->ends[geometry->count - 1] : 0))
        return HM_OK;
    HM_TRY(HM_RESERVE(geometry->ends, geometry->capacity, geometry->count + 1, err));
    geometry->ends[geometry->count++] = geometry->vertex_count;
    return HM_OK;
}

void hm_geometry_remark(const hm_geometry *geometry, hm_intake *intake)
{
    if (geometry->has_z_or_m)
        hm_intake_note(intake, false, "Z and M values are ignored");
    if (geometry->has_rings)
        hm_intake_note(intake, false, "each ring of a polygon is read as a closed curve");
}

hm_status hm_geometry_declare(hm_geometry *geometry, hm_declared *declared, hm_units assumed,
                              hm_intake *intake, uint64_t line, hm_error *err)
{
    unsigned srid = geometry->srid;
    if (geometry->count == 0)
        return HM_OK;
    if (srid != 0 && srid != declared->crs.code) {
        HM_TRY(hm_epsg_follow(&declared->crs, srid, intake, line, err));
        HM_TRY(hm_intake_units(intake, hm_epsg_units(srid), true, err));
    } else if (!declared->has_units) {
        HM_TRY(hm_intake_units(intake, assumed, false, err));
    }
    declared->has_units = true;
    hm_epsg_convert(declared->crs.conversion, geometry->vertices, geometry->vertex_count);
    return HM_OK;
}

/* NaN if there is none. */
static double last_known(const double *times, size_t count)
{
    while (count > 0 && isnan(times[count - 1]))
        count--;
    return count > 0 ? times[count - 1] : NAN;
}

hm_status hm_geometry_deliver(const hm_geometry *geometry, const hm_curve *attributes,
                              hm_intake *intake, uint64_t line, hm_error *err)
{
    if (geometry->count == 0)
        hm_intake_skip(intake, HM_SKIP_EMPTY, line);
    hm_geometry_remark(geometry, intake);
    hm_curve curve = *attributes;
    for (size_t i = 0; i < geometry->count; i++) {
        curve.line = hm_geometry_line(geometry, i);
        if (i > 0)
            hm_intake_same_record(intake);
        const double *times = NULL;
        if (geometry->time_count == geometry->vertex_count) {
            times = geometry->times + (curve.line.points - geometry->vertices);
            curve.time = last_known(times, curve.line.count);
        }
        HM_TRY(hm_intake_curve(intake, &curve, times, line, err));
    }
    return HM_OK;
}

void hm_geometry_free(hm_geometry *geometry)
{
    free(geometry->vertices);
    free(geometry->ends);
    free(geometry->times);
    *geometry = (hm_geometry){0};
}
