#include "core/coreset/options.h"

#include "core/base/sized.h"

#include <math.h>

static const hm_options DEFAULTS = {.k = 8, .epsilon = 0.05, .delta = 0.05};

void hm_options_init(hm_options *options, size_t size)
{
    hm_sized_init(options, size, &DEFAULTS, sizeof DEFAULTS);
}

static hm_status check_span(hm_span *span, const char *name, hm_error *err)
{
    if (span->unit == HM_SPAN_NONE) {
        span->length = 0;
        return HM_OK;
    }
    if (span->unit != HM_SPAN_CURVES && span->unit != HM_SPAN_SECONDS)
        return hm_fail(err, HM_ERR_ARGUMENT, "the %s has an unknown unit", name);
    if (!(span->length > 0) || isinf(span->length))
        return hm_fail(err, HM_ERR_ARGUMENT, "the %s is %g, expected a finite length above 0", name,
                       span->length);
    return HM_OK;
}

hm_status hm_options_check_goal(size_t segments, double epsilon, hm_error *err)
{
    if (segments > HM_MAX_SEGMENTS)
        return hm_fail(err, HM_ERR_ARGUMENT, "`segments` is %zu, the limit is %d", segments,
                       HM_MAX_SEGMENTS);
    if (!(epsilon > 0) || isinf(epsilon))
        return hm_fail(err, HM_ERR_ARGUMENT, "`epsilon` is %g, expected a finite number above 0",
                       epsilon);
    return HM_OK;
}

hm_status hm_options_read(const hm_options *given, hm_options *out, hm_error *err)
{
    *out = DEFAULTS;
    HM_TRY(hm_sized_read(out, sizeof *out, given, "hm_options_init", err));
    if (out->k < 1 || out->k > HM_MAX_K)
        return hm_fail(err, HM_ERR_ARGUMENT, "k is %zu, expected 1 to %d", out->k, HM_MAX_K);
    HM_TRY(hm_options_check_goal(out->segments, out->epsilon, err));
    if (!(out->delta > 0 && out->delta < 1))
        return hm_fail(err, HM_ERR_ARGUMENT, "`delta` is %g, expected a number between 0 and 1",
                       out->delta);
    if (out->coreset_size &&
        (out->coreset_size < out->k || out->coreset_size > HM_MAX_CORESET_SIZE))
        return hm_fail(err, HM_ERR_ARGUMENT, "`coreset_size` is %zu, expected k (%zu) to %d",
                       out->coreset_size, out->k, HM_MAX_CORESET_SIZE);
    HM_TRY(check_span(&out->window, "`window`", err));
    return check_span(&out->half_life, "`half_life`", err);
}
