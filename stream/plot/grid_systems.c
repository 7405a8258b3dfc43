#include "stream/plot/grid_systems.h"

#include "core/base/array.h"

#include <math.h>

enum { WEB_MERCATOR = 3857 };
static const double RADIUS = 6378137, FLATTENING = 1 / 298.257223563, DEGREE = M_PI / 180;

/* Runs of codes for consecutive UTM zones. */
static const struct utm_run {
    size_t first, last;
    int first_zone;
    bool is_south;
} UTM_RUNS[] = {
    {32601, 32660, 1, false},  {32701, 32760, 1, true},  /* WGS 84 */
    {26901, 26923, 1, false},  {6330, 6348, 1, false},   /* NAD83, and its 2011 adjustment */
    {25828, 25837, 28, false},                           /* ETRS89 */
    {28348, 28358, 48, true},  {7846, 7859, 46, true},   /* GDA94 and GDA2020 */
    {31965, 31976, 11, false}, {31977, 31985, 17, true}, /* SIRGAS 2000 */
    {6688, 6692, 51, false},                             /* JGD2011 */
};

static const struct utm_run *find_run(size_t epsg)
{
    for (size_t i = 0; i < HM_COUNT_OF(UTM_RUNS); i++)
        if (epsg >= UTM_RUNS[i].first && epsg <= UTM_RUNS[i].last)
            return &UTM_RUNS[i];
    return NULL;
}

bool hm_grid_system_is_known(size_t epsg)
{
    return epsg == WEB_MERCATOR || find_run(epsg);
}

/* The inverse transverse Mercator projection by Krüger's series in the third flattening n, to n^3.
 * It is good to a millimetre within 3,000 km of the central meridian. */
static hm_point from_utm(hm_point p, int zone, bool is_south)
{
    const double scale = 0.9996, false_easting = 5e5, false_northing = is_south ? 1e7 : 0;
    double n = FLATTENING / (2 - FLATTENING), n2 = n * n, n3 = n2 * n;
    double radius = scale * RADIUS / (1 + n) * (1 + n2 / 4 + n2 * n2 / 64);
    const double beta[] = {n / 2 - 2 * n2 / 3 + 37 * n3 / 96, n2 / 48 + n3 / 15, 17 * n3 / 480};
    const double delta[] = {2 * n - 2 * n2 / 3 - 2 * n3, 7 * n2 / 3 - 8 * n3 / 5, 56 * n3 / 15};
    double xi = (p.y - false_northing) / radius, eta = (p.x - false_easting) / radius;
    if (fabs(eta) > 1 || fabs(xi) > M_PI / 2)
        return (hm_point){NAN, NAN};
    double sphere_xi = xi, sphere_eta = eta;
    for (int j = 1; j <= 3; j++) {
        sphere_xi -= beta[j - 1] * sin(2 * j * xi) * cosh(2 * j * eta);
        sphere_eta -= beta[j - 1] * cos(2 * j * xi) * sinh(2 * j * eta);
    }
    double conformal = asin(sin(sphere_xi) / cosh(sphere_eta)), latitude = conformal;
    for (int j = 1; j <= 3; j++)
        latitude += delta[j - 1] * sin(2 * j * conformal);
    return (hm_point){6 * zone - 183 + atan2(sinh(sphere_eta), cos(sphere_xi)) / DEGREE,
                      latitude / DEGREE};
}

void hm_grid_system_to_degrees(size_t epsg, hm_point *points, size_t count)
{
    const struct utm_run *run = find_run(epsg);
    for (size_t i = 0; i < count; i++)
        points[i] =
            run ? from_utm(points[i], run->first_zone + (int)(epsg - run->first), run->is_south)
                : (hm_point){points[i].x / RADIUS / DEGREE,
                             atan(sinh(points[i].y / RADIUS)) / DEGREE};
}
