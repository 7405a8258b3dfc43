#include "core/geometry/labeller.h"

#include "core/base/sized.h"
#include "core/geometry/direction.h"
#include "core/geometry/earth.h"
#include "core/geometry/nearest.h"
#include "core/geometry/projection.h"

/* For each thread, curves are projected about this many vertices at a time, so that they are
 * still in the cache when they are labelled. */
enum { VERTICES_AT_ONCE = 1 << 15 };

struct hm_labeller {
    hm_labeller_options options;
    hm_units units;
    hm_projection projection;
    hm_batch centres; /* in the plane */
    hm_prepared_set prepared;
    hm_chords *chords;
    hm_planar part;
    hm_tally *tallies, outliers;
    uint64_t assigned;
    hm_pool *pool;
};

static const hm_labeller_options DEFAULTS = {.outlier_distance = INFINITY};

void hm_labeller_options_init(hm_labeller_options *options, size_t size)
{
    hm_sized_init(options, size, &DEFAULTS, sizeof DEFAULTS);
}

static hm_status set_up(hm_labeller *labeller, const hm_curves *centres,
                        const hm_labeller_options *given, hm_error *err)
{
    hm_labeller_options *options = &labeller->options;
    *options = DEFAULTS;
    HM_TRY(hm_sized_read(options, sizeof *options, given, "hm_labeller_options_init", err));
    if (!(options->outlier_distance >= 0))
        return hm_fail(err, HM_ERR_ARGUMENT, "the outlier distance is %g, expected 0 or more",
                       options->outlier_distance);
    HM_TRY(hm_pool_create(options->threads, &labeller->pool, err));
    labeller->units = centres->units;
    labeller->tallies = HM_NEW(hm_tally, centres->count);
    labeller->chords = HM_NEW(hm_chords, centres->count);
    if (!labeller->tallies || !labeller->chords)
        return hm_out_of_memory(err);
    if (centres->units == HM_LONLAT) {
        hm_point origin = options->origin ? *options->origin : hm_earth_middle(centres);
        HM_TRY(hm_origin_check(origin, err));
        hm_projection_init(&labeller->projection, origin);
    }
    options->origin = centres->units == HM_LONLAT ? &labeller->projection.origin : NULL;
    HM_TRY(hm_planar_assign(&labeller->part, centres, &labeller->projection, NULL, err));
    HM_TRY(hm_batch_assign(&labeller->centres, &labeller->part.curves, err));
    hm_curves planar = hm_batch_view(&labeller->centres);
    for (size_t c = 0; c < planar.count; c++)
        labeller->chords[c] = hm_find_chords(hm_line_at(&planar, c));
    return hm_prepared_set_fill(&labeller->prepared, &planar, err);
}

hm_status hm_labeller_create_with(const hm_curves *centres, const hm_labeller_options *options,
                                  hm_labeller **out, hm_error *err)
{
    *out = NULL;
    if (centres->count == 0 || centres->count >= UINT32_MAX)
        return hm_fail(err, HM_ERR_DATA, "there are %zu centres to assign curves to",
                       centres->count);
    HM_TRY(hm_curves_check(centres, 1, err));
    hm_labeller *labeller = HM_NEW(hm_labeller, 1);
    if (!labeller)
        return hm_out_of_memory(err);
    hm_status status = set_up(labeller, centres, options, err);
    if (status == HM_OK)
        *out = labeller;
    else
        hm_labeller_destroy(labeller);
    return status;
}

hm_status hm_labeller_create(const hm_curves *centres, const hm_point *origin, unsigned threads,
                             hm_labeller **out, hm_error *err)
{
    hm_labeller_options options;
    hm_labeller_options_init(&options, sizeof options);
    options.origin = origin;
    options.threads = threads;
    return hm_labeller_create_with(centres, &options, out, err);
}

static hm_status check_curves(const hm_labeller *labeller, const hm_curves *curves,
                              uint64_t first_number, hm_error *err)
{
    HM_TRY(hm_curves_check(curves, first_number, err));
    if (curves->count > 0 && curves->units != labeller->units)
        return hm_fail(err, HM_ERR_DATA,
                       "mixed units: the centres are in %s and the curves in %s; `planar` or "
                       "`lonlat` sets both",
                       hm_units_name(labeller->units), hm_units_name(curves->units));
    return HM_OK;
}

/* Puts one or more curves from `first` on in `labeller->part`. */
static hm_status take_part(hm_labeller *labeller, const hm_curves *curves, size_t first,
                           hm_error *err)
{
    size_t threads = hm_pool_size(labeller->pool), end = first + 1;
    size_t enough = curves->starts[first] + threads * VERTICES_AT_ONCE;
    while (end < curves->count && (curves->starts[end] < enough || end - first < threads))
        end++;
    hm_curves part = hm_curves_slice(curves, first, end - first);
    return hm_planar_assign(&labeller->part, &part, &labeller->projection, labeller->pool, err);
}

hm_status hm_labeller_assign_details(hm_labeller *labeller, const hm_curves *curves,
                                     uint32_t *labels, double *distances, uint32_t *nearest,
                                     bool *forward, hm_error *err)
{
    HM_TRY(check_curves(labeller, curves, labeller->assigned + 1, err));
    const hm_curves *part = &labeller->part.curves;
    for (size_t first = 0; first < curves->count; first += part->count) {
        HM_TRY(take_part(labeller, curves, first, err));
        HM_TRY(hm_nearest_prepared(part, &labeller->prepared, labeller->options.directed,
                                   labeller->pool, labels + first, distances + first, err));
        for (size_t i = 0; forward && i < part->count; i++)
            forward[first + i] = hm_runs_forward(hm_find_chords(hm_line_at(part, i)),
                                                 labeller->chords[labels[first + i]]);
    }
    for (size_t i = 0; i < curves->count; i++) {
        double distance2 = distances[i];
        distances[i] = sqrt(distance2);
        bool is_outlier = distances[i] > labeller->options.outlier_distance;
        hm_tally *tally = is_outlier ? &labeller->outliers : &labeller->tallies[labels[i]];
        tally->weight += hm_weight_at(curves, i);
        tally->cost += hm_weight_at(curves, i) * distance2;
        if (nearest)
            nearest[i] = labels[i];
        if (is_outlier)
            labels[i] = HM_OUTLIER;
    }
    labeller->assigned += curves->count;
    return HM_OK;
}

hm_status hm_labeller_assign(hm_labeller *labeller, const hm_curves *curves, uint32_t *labels,
                             double *distances, hm_error *err)
{
    return hm_labeller_assign_details(labeller, curves, labels, distances, NULL, NULL, err);
}

hm_status hm_labeller_distances(hm_labeller *labeller, const hm_curves *curves, double *distances,
                                hm_error *err)
{
    HM_TRY(check_curves(labeller, curves, 1, err));
    const hm_curves *part = &labeller->part.curves;
    size_t k = labeller->prepared.count;
    for (size_t first = 0; first < curves->count; first += part->count) {
        HM_TRY(take_part(labeller, curves, first, err));
        HM_TRY(hm_distance_matrix(part, &labeller->prepared, labeller->options.directed,
                                  labeller->pool, (hm_matrix){distances + first * k, k, false},
                                  err));
    }
    return HM_OK;
}

const hm_tally *hm_labeller_tallies(const hm_labeller *labeller, size_t *count)
{
    *count = labeller->centres.count;
    return labeller->tallies;
}

hm_tally hm_labeller_outliers(const hm_labeller *labeller)
{
    return labeller->outliers;
}

const hm_labeller_options *hm_labeller_settings(const hm_labeller *labeller)
{
    return &labeller->options;
}

void hm_labeller_destroy(hm_labeller *labeller)
{
    if (!labeller)
        return;
    hm_pool_destroy(labeller->pool);
    hm_batch_free(&labeller->centres);
    hm_prepared_set_free(&labeller->prepared);
    hm_planar_free(&labeller->part);
    free(labeller->chords);
    free(labeller->tallies);
    free(labeller);
}
