/* Which options a merge of summaries has. */
#include "hausmeans/merge.h"

#include "core/base/error.h"
#include "core/base/sized.h"

static bool same_span(hm_span a, hm_span b)
{
    return a.unit == b.unit && a.length == b.length;
}

static bool same_options(const hm_options *a, const hm_options *b)
{
    return a->k == b->k && a->segments == b->segments && a->epsilon == b->epsilon &&
           a->delta == b->delta && a->coreset_size == b->coreset_size && a->seed == b->seed &&
           same_span(a->window, b->window) && same_span(a->half_life, b->half_life);
}

/* A summary's own options, under those that were given. */
static hm_options overlay(hm_options own, const hm_options *asked, uint32_t given)
{
    own.k = given & HM_GIVEN_K ? asked->k : own.k;
    own.segments = given & HM_GIVEN_SEGMENTS ? asked->segments : own.segments;
    own.epsilon = given & HM_GIVEN_EPSILON ? asked->epsilon : own.epsilon;
    own.delta = given & HM_GIVEN_DELTA ? asked->delta : own.delta;
    own.coreset_size = given & HM_GIVEN_CORESET_SIZE ? asked->coreset_size : own.coreset_size;
    own.seed = given & HM_GIVEN_SEED ? asked->seed : own.seed;
    own.window = given & HM_GIVEN_WINDOW ? asked->window : own.window;
    own.half_life = given & HM_GIVEN_HALF_LIFE ? asked->half_life : own.half_life;
    own.threads = asked->threads;
    return own;
}

/* Replaces `*into` by all that `source` holds, under the options `wanted`. */
static hm_status restart(hm_clusterer **into, const hm_clusterer *source, const hm_options *wanted,
                         hm_error *err)
{
    hm_clusterer *fresh;
    if (same_options(wanted, &hm_clusterer_describe(source)->options)) {
        HM_TRY(hm_clusterer_copy(source, wanted->threads, &fresh, err));
    } else {
        hm_metric_options metric;
        hm_metric_options_init(&metric, sizeof metric);
        metric.directed = hm_clusterer_describe(source)->directed;
        HM_TRY(hm_clusterer_create_with(wanted, &metric, &fresh, err));
        hm_status status = hm_clusterer_merge(fresh, source, err);
        if (status != HM_OK) {
            hm_clusterer_destroy(fresh);
            return status;
        }
    }
    hm_clusterer_destroy(*into);
    *into = fresh;
    return HM_OK;
}

static hm_status check_summary(const hm_clusterer_info *own, const hm_options *wanted,
                               bool directed, hm_error *err)
{
    if (wanted->k > own->options.k)
        return hm_fail(err, HM_ERR_DATA,
                       "the summary was made for k = %zu and cannot serve the larger k = %zu; "
                       "summarize its curves again with `k=%zu`",
                       own->options.k, wanted->k, wanted->k);
    if (directed && !own->directed)
        return hm_fail(err, HM_ERR_DATA,
                       "the summary was made without `directed`, and its sample may lack a "
                       "direction; summarize its curves again with `directed`");
    return HM_OK;
}

static hm_status add_later_summary(hm_clusterer **into, const hm_clusterer *summary,
                                   const hm_merge_options *how, hm_error *err)
{
    size_t own_k = hm_clusterer_describe(summary)->options.k;
    hm_options current = hm_clusterer_describe(*into)->options;
    if (own_k < current.k && !how->keep_k) {
        current.k = own_k;
        HM_TRY(restart(into, *into, &current, err));
    }
    bool overlaps = hm_clusterer_overlaps(*into, summary);
    HM_TRY(hm_clusterer_merge(*into, summary, err));
    if (overlaps && how->note)
        how->note(how->context, true,
                  "this summary holds curves that were counted already; they now count twice");
    return HM_OK;
}

void hm_merge_options_init(hm_merge_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_merge_options){0}, sizeof *options);
}

hm_status hm_summary_merge(hm_clusterer **into, const hm_clusterer *summary,
                           const hm_merge_options *options, hm_error *err)
{
    hm_merge_options how = {0};
    HM_TRY(hm_sized_read(&how, sizeof how, options, "hm_merge_options_init", err));
    hm_options asked;
    hm_options_init(&asked, sizeof asked);
    HM_TRY(hm_sized_read(&asked, sizeof asked, how.asked, "hm_options_init", err));
    const hm_clusterer_info *own = hm_clusterer_describe(summary);
    hm_options wanted = overlay(own->options, &asked, how.given);
    HM_TRY(check_summary(own, &wanted, how.directed, err));

    const hm_clusterer_info *so_far = *into ? hm_clusterer_describe(*into) : own;
    bool auto_k = own->auto_k && so_far->auto_k && !(how.given & HM_GIVEN_K);
    bool auto_segments =
        own->auto_segments && so_far->auto_segments && !(how.given & HM_GIVEN_SEGMENTS);
    HM_TRY(*into ? add_later_summary(into, summary, &how, err)
                 : restart(into, summary, &wanted, err));
    hm_clusterer_set_auto(*into, how.auto_k || auto_k, how.auto_segments || auto_segments);
    return HM_OK;
}
