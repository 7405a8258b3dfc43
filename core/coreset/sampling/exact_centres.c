#include "core/coreset/sampling/exact_centres.h"

#include "core/geometry/hausdorff.h"
#include "core/geometry/simplify.h"

hm_status hm_plane_curve_set(hm_plane_curve *curve, const hm_sketcher *sketcher,
                             const hm_sketch_plane *plane, hm_line line, size_t most, hm_error *err)
{
    HM_TRY(HM_RESERVE(curve->vertices, curve->capacity, hm_min_size(line.count, most), err));
    if (line.count > most) {
        for (uint64_t i = 0; i < most; i++)
            curve->vertices[i] = line.points[i * (line.count - 1) / (most - 1)];
        line = (hm_line){curve->vertices, most};
    }
    curve->count = line.count;
    sketcher->project(plane, line, curve->vertices);
    hm_find_extents((hm_line){curve->vertices, curve->count}, (hm_point){0, 0}, curve->extents.of);
    return HM_OK;
}

hm_status hm_exact_centres_add(hm_exact_centres *centres, hm_line line, hm_error *err)
{
    size_t at = centres->curves.count;
    HM_TRY(HM_RESERVE(centres->extents, centres->capacity, at + 1, err));
    hm_find_extents(line, (hm_point){0, 0}, centres->extents[at].of);
    return hm_batch_add_line(&centres->curves, line, err);
}

hm_status hm_exact_centres_add_within(hm_exact_centres *centres, const hm_plane_curve *curve,
                                      size_t most, hm_error *err)
{
    hm_line line = {curve->vertices, curve->count};
    if (line.count <= most)
        return hm_exact_centres_add(centres, line, err);
    size_t kept[HM_MAX_EXACT_CENTRE_VERTICES];
    hm_point vertices[HM_MAX_EXACT_CENTRE_VERTICES];
    hm_simplified result;
    HM_TRY(hm_simplify(line, 0, hm_min_size(most, HM_COUNT_OF(kept)), kept, &result, err));
    for (size_t i = 0; i < result.count; i++)
        vertices[i] = line.points[kept[i]];
    return hm_exact_centres_add(centres, (hm_line){vertices, result.count}, err);
}

void hm_exact_centres_free(hm_exact_centres *centres)
{
    hm_batch_free(&centres->curves);
    free(centres->extents);
    *centres = (hm_exact_centres){0};
}

double hm_extents_gap2(const hm_extents *a, const hm_extents *b)
{
    double gap = 0;
    for (size_t i = 0; i < HM_EXTENTS; i++)
        gap = hm_max(gap, fabs(a->of[i] - b->of[i]));
    return gap * gap;
}

static hm_line centre_line(const hm_bicriteria *bicriteria, size_t centre)
{
    const hm_batch *curves = &bicriteria->exact.curves;
    size_t start = curves->starts[centre];
    return (hm_line){curves->vertices + start, curves->starts[centre + 1] - start};
}

static double lower_bound2(const hm_bicriteria *bicriteria, size_t centre,
                           const hm_plane_curve *curve)
{
    double bound2 = hm_extents_gap2(&curve->extents, &bicriteria->exact.extents[centre]);
    if (!bicriteria->directed)
        return bound2;
    return hm_max(bound2, hm_ends2((hm_line){curve->vertices, curve->count},
                                   centre_line(bicriteria, centre)));
}

double hm_exact_distance2(const hm_bicriteria *bicriteria, size_t centre,
                          const hm_plane_curve *curve, double limit2)
{
    if (lower_bound2(bicriteria, centre, curve) >= limit2)
        return limit2;
    return hm_metric2_below((hm_line){curve->vertices, curve->count},
                            centre_line(bicriteria, centre), bicriteria->directed, limit2);
}

hm_match hm_exact_match(const hm_bicriteria *bicriteria, const hm_plane_curve *curve)
{
    size_t count = bicriteria->exact.curves.count, first = 0;
    double least2 = INFINITY, next2 = INFINITY;
    for (size_t centre = 0; centre < count; centre++) {
        double bound2 = lower_bound2(bicriteria, centre, curve);
        next2 = hm_min(next2, hm_max(least2, bound2));
        first = bound2 < least2 ? centre : first;
        least2 = hm_min(least2, bound2);
    }
    size_t nearest = first;
    double distance2 = hm_exact_distance2(bicriteria, first, curve, INFINITY);
    double enough2 = hm_max(bicriteria->exact.enough2, next2 * HM_MATCH_SLACK2);
    for (size_t centre = 0; centre < count && distance2 > enough2; centre++) {
        double limit2 = distance2 / HM_MATCH_SLACK2;
        double found2 =
            centre == first ? limit2 : hm_exact_distance2(bicriteria, centre, curve, limit2);
        if (found2 < limit2) {
            nearest = centre;
            distance2 = found2;
        }
    }
    return (hm_match){(uint32_t)nearest, (float)sqrt(distance2), 0};
}
