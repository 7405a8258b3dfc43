/* Troubles that show in the solved set, each with the option that mends it. The thresholds are
 * rules of thumb; docs/methods/choosing.md lists them. */
#include "core/geometry/hausdorff.h"
#include "core/solve/answer.h"

#include <stdio.h>

static const double STILL_SHARE = 0.25, STILL_EXTENT = 0.05, LONG_TRACKS = 0.02;
static const double MOST_STILL_METRES = 500; /* what `trips` drops */
static const double STRAY_WEIGHT = 0.15, STRAY_DISTANCE = 3, LEAST_TRIM_PERCENT = 5;
static const double AGAINST_SHARE = 0.3, TWO_WAY_SHARE = 1.0 / 3;
enum { FEW_CURVES = 20 };

hm_status hm_result_advise(hm_result *result, const hm_advice *advice, hm_error *err)
{
    hm_answer *answer = (hm_answer *)result;
    size_t count = result->advice_count;
    for (size_t i = 0; i < count; i++)
        if (strcmp(answer->advice[i].option, advice->option) == 0)
            return HM_OK;
    if (count == HM_MOST_ADVICE)
        return hm_fail(err, HM_ERR_ARGUMENT, "a result holds at most %d pieces of advice",
                       HM_MOST_ADVICE);
    hm_advice_text *text = &answer->advice_texts[count];
    snprintf(text->option, sizeof text->option, "%s", advice->option);
    snprintf(text->value, sizeof text->value, "%s", advice->value ? advice->value : "");
    snprintf(text->reason, sizeof text->reason, "%s", advice->reason);
    answer->advice[count] =
        (hm_advice){text->option, advice->value ? text->value : NULL, text->reason};
    result->advice = answer->advice;
    result->advice_count++;
    return HM_OK;
}

static hm_status give(hm_answer *answer, const hm_advice_text *text, hm_error *err)
{
    hm_advice advice = {text->option, text->value[0] ? text->value : NULL, text->reason};
    return hm_result_advise(&answer->result, &advice, err);
}

static double total_weight(const hm_curves *curves)
{
    double weight = 0;
    for (size_t i = 0; i < curves->count; i++)
        weight += hm_weight_at(curves, i);
    return weight;
}

/* One significant digit, with no decimal mark for a locale to change. */
static void spell_length(double length, const char *unit, hm_advice_text *text)
{
    int exponent = (int)floor(log10(length));
    double digit = round(length / pow(10, exponent));
    if (exponent >= 0)
        snprintf(text->value, sizeof text->value, "%.0f%s", digit * pow(10, exponent), unit);
    else
        snprintf(text->value, sizeof text->value, "%.0fe%d%s", digit, exponent, unit);
}

/* Tracks are still if their extent is tiny beside that of the longest ones. */
static hm_status advise_on_extents(const hm_job *job, hm_answer *answer, double *extents,
                                   hm_error *err)
{
    const hm_curves *plane = &answer->sample.plane;
    for (size_t i = 0; i < plane->count; i++)
        extents[i] = hm_line_extent(hm_line_at(plane, i));
    double unused, limit, still = 0;
    HM_TRY(
        hm_trimmed_cost(extents, plane->weights, plane->count, LONG_TRACKS, &unused, &limit, err));
    bool degrees = job->info.units == HM_LONLAT;
    limit = hm_min(STILL_EXTENT * limit, degrees ? MOST_STILL_METRES : INFINITY);
    for (size_t i = 0; i < plane->count; i++)
        still += extents[i] < limit / 2 ? hm_weight_at(plane, i) : 0;
    double share = still / total_weight(plane);
    if (share < STILL_SHARE)
        return HM_OK;
    hm_advice_text text = {"trips", "", ""};
    if (!degrees || job->info.only_segments || job->info.dropped[HM_DROP_TOO_SMALL] > 0) {
        text = (hm_advice_text){"min_extent", "", ""};
        spell_length(limit, degrees ? "m" : "", &text);
    }
    snprintf(text.reason, sizeof text.reason,
             "%.0f%% of the tracks hardly move, and draw routes toward where they stay",
             100 * share);
    return give(answer, &text, err);
}

static hm_status advise_on_still_tracks(const hm_job *job, hm_answer *answer, hm_error *err)
{
    double *extents = HM_NEW(double, answer->sample.plane.count);
    hm_status status =
        extents ? advise_on_extents(job, answer, extents, err) : hm_out_of_memory(err);
    free(extents);
    return status;
}

/* A stray centre has a small part of an even share, and is far from every other kind of centre. */
static hm_status advise_on_strays(const hm_job *job, hm_answer *answer, hm_error *err)
{
    hm_curves centres = hm_batch_view(&answer->solution.centres);
    const hm_cluster *clusters = answer->clusters;
    hm_tally all = {0, 0};
    for (size_t c = 0; c < centres.count; c++)
        all = (hm_tally){all.weight + clusters[c].tally.weight, all.cost + clusters[c].tally.cost};
    double light = STRAY_WEIGHT * all.weight / (double)centres.count, stray_weight = 0;
    double far2 = STRAY_DISTANCE * STRAY_DISTANCE * all.cost / all.weight;
    size_t strays = 0;
    for (size_t c = 0; c < centres.count; c++) {
        bool is_stray = clusters[c].tally.weight < light;
        for (size_t other = 0; is_stray && other < centres.count; other++)
            is_stray = clusters[other].tally.weight < light ||
                       hm_metric2_below(hm_line_at(&centres, c), hm_line_at(&centres, other),
                                        job->info.directed, far2) >= far2;
        strays += is_stray;
        stray_weight += is_stray ? clusters[c].tally.weight : 0;
    }
    double percent = ceil(100 * (job->options.trim + 2 * stray_weight / all.weight));
    if (strays == 0 || percent > 50)
        return HM_OK;
    hm_advice_text text = {"trim", "", ""};
    snprintf(text.value, sizeof text.value, "%.0f%%", hm_max(percent, LEAST_TRIM_PERCENT));
    snprintf(text.reason, sizeof text.reason, "%zu of the %zu routes %s only a few far tracks",
             strays, centres.count, strays == 1 ? "serves" : "serve");
    return give(answer, &text, err);
}

/* 1 if the ends match far better as they run, -1 if far better crossed. A loop gives 0, as the
 * directed distance cannot part its two ways. */
static int compare_ends(hm_line a, hm_line b, double least2)
{
    hm_point a0 = a.points[0], a1 = a.points[a.count - 1];
    hm_point b0 = b.points[0], b1 = b.points[b.count - 1];
    double along2 = hm_max(hm_distance2(a0, b0), hm_distance2(a1, b1));
    double crossed2 = hm_max(hm_distance2(a0, b1), hm_distance2(a1, b0));
    if (hm_max(along2, crossed2) <= hm_max(4 * hm_min(along2, crossed2), least2))
        return 0;
    return along2 < crossed2 ? 1 : -1;
}

static hm_status advise_on_direction(hm_answer *answer, hm_error *err)
{
    const hm_sample *sample = &answer->sample;
    typedef struct {
        double along, against, all;
    } vote;
    vote *votes = HM_NEW(vote, answer->centres.count);
    if (!votes)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < sample->plane.count; i++) {
        if (hm_sample_is_outlier(sample, i))
            continue;
        const hm_cluster *cluster = &answer->clusters[sample->labels[i]];
        int sign =
            compare_ends(hm_line_at(&sample->plane, i), hm_line_at(&sample->plane, cluster->medoid),
                         4 * cluster->tally.cost / cluster->tally.weight);
        vote *own = &votes[sample->labels[i]];
        double weight = hm_weight_at(&sample->plane, i);
        own->along += sign > 0 ? weight : 0;
        own->against += sign < 0 ? weight : 0;
        own->all += weight;
    }
    size_t two_way = 0;
    double weight = 0;
    for (size_t c = 0; c < answer->centres.count; c++) {
        if (hm_min(votes[c].along, votes[c].against) > AGAINST_SHARE * votes[c].all) {
            two_way++;
            weight += votes[c].all;
        }
    }
    free(votes);
    if (weight < TWO_WAY_SHARE * total_weight(&sample->plane))
        return HM_OK;
    hm_advice_text text = {"directed", "", ""};
    snprintf(text.reason, sizeof text.reason, "%zu of the %zu routes %s much traffic both ways",
             two_way, answer->centres.count, two_way == 1 ? "carries" : "carry");
    return give(answer, &text, err);
}

static hm_status advise_on_segments(const hm_job *job, hm_answer *answer, const hm_medoids *medoids,
                                    hm_error *err)
{
    size_t segments = job->options.segments;
    if (!hm_medoids_beat_centres(medoids) || job->options.auto_segments ||
        segments >= HM_MOST_AUTO_SEGMENTS)
        return HM_OK;
    hm_advice_text text = {"segments", "auto", ""};
    snprintf(text.reason, sizeof text.reason,
             "routes of %zu segment%s cannot follow the bends of these tracks", segments,
             segments == 1 ? "" : "s");
    return give(answer, &text, err);
}

hm_status hm_answer_advise(const hm_job *job, hm_answer *answer, const hm_medoids *medoids,
                           hm_error *err)
{
    if (job->interrupted)
        return HM_OK;
    if (answer->sample.plane.count >= FEW_CURVES) {
        HM_TRY(advise_on_still_tracks(job, answer, err));
        HM_TRY(advise_on_strays(job, answer, err));
        if (!job->info.directed)
            HM_TRY(advise_on_direction(answer, err));
    }
    return advise_on_segments(job, answer, medoids, err);
}
