#include "core/coreset/plan.h"

#include "core/base/array.h"
#include "core/base/scalar.h"
#include "core/coreset/sampling/store.h"

enum {
    LEAST_DEFAULT_SIZE = 4000,
    MOST_FITTED_VERTICES = 400, /* past this the size grows with k alone, to spare memory */
    HELD_OUT_CORESETS = 2,
    LEAST_LEAF_CURVES = 256,
    LEAST_BYTES = 12 << 20,
    BYTES_PER_CURVE = 20 * sizeof(hm_point)
};

/* The leaf may grow to this share of what a reduction leaves. More is faster, and takes memory. */
static const double LEAF_SHARE = 0.5;
/* A window holds more, since its oldest pane is partly gone and quiet panes need a share too. */
static const double WINDOW_SURPLUS = 1.25;

/* One term pays for estimating a cost and one for fitting the centres' vertices. The constants
 * are measured: see docs/methods/coresets.md. */
static size_t default_size(const hm_options *options)
{
    double segments = options->segments ? (double)options->segments : HM_DEFAULT_SEGMENTS;
    double epsilon = options->epsilon;
    double to_estimate = log(2 / options->delta) / (epsilon * epsilon);
    double k = (double)options->k;
    double to_fit = (k + hm_min(k * (segments + 1), MOST_FITTED_VERTICES) / 2) / epsilon;
    return (size_t)ceil(hm_clamp(to_estimate + to_fit, LEAST_DEFAULT_SIZE, HM_MAX_CORESET_SIZE));
}

/* If one coreset misleads the search one time in four, all do with probability below delta. */
static size_t coreset_count(double delta)
{
    double fitting = ceil(-log2(delta) / 2);
    return (size_t)hm_clamp(fitting + HELD_OUT_CORESETS, HM_LEAST_CORESETS, HM_MAX_CORESETS);
}

hm_plan hm_plan_with(const hm_options *options, size_t coreset_size, size_t coresets)
{
    double held = (double)(coreset_size * coresets);
    size_t kept = (size_t)(options->window.unit == HM_SPAN_NONE ? held : held * WINDOW_SURPLUS);
    size_t most = kept + hm_max_size((size_t)(held * LEAF_SHARE), LEAST_LEAF_CURVES);
    return (hm_plan){coreset_size, coresets, kept, most,
                     hm_max_size(most * BYTES_PER_CURVE, LEAST_BYTES)};
}

hm_plan hm_plan_for(const hm_options *options)
{
    size_t size = options->coreset_size ? options->coreset_size : default_size(options);
    return hm_plan_with(options, hm_max_size(size, options->k), coreset_count(options->delta));
}
