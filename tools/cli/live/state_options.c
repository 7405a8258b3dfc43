#include "live/state_options.h"

#include "base/failure.h"

#include <string.h>

static hm_figure span_words(hm_span span)
{
    hm_figure words = {"none"};
    if (span.unit != HM_SPAN_NONE)
        snprintf(words.text, sizeof words.text, "%.15g%s", span.length,
                 span.unit == HM_SPAN_SECONDS ? "s" : "");
    return words;
}

static hm_figure number_words(double value)
{
    hm_figure words;
    hm_number_format(value, words.text);
    return words;
}

static hm_figure count_words(uint64_t count)
{
    hm_figure words;
    snprintf(words.text, sizeof words.text, "%llu", (unsigned long long)count);
    return words;
}

/* A summary also serves a smaller k or l, and a looser epsilon. Until it is sampled, it serves any
 * k. */
hm_status state_check_options(const char *path, const cli_options *options,
                              const hm_clusterer *saved, hm_error *err)
{
    const hm_clusterer_info *info = hm_clusterer_describe(saved);
    const hm_options *own = &info->options, *asked = &options->clusterer;
    size_t segments = own->segments ? own->segments : HM_DEFAULT_SEGMENTS;
    const struct {
        option_id id;
        const char *flag;
        hm_figure own, asked;
        bool is_served;
    } settings[] = {
        {OPTION_K, "-k", count_words(own->k), count_words(asked->k),
         asked->k < own->k || !info->sampled},
        {OPTION_SEGMENTS, "-l", count_words(segments), count_words(asked->segments),
         asked->segments < segments},
        {OPTION_EPSILON, "--epsilon", number_words(own->epsilon), number_words(asked->epsilon),
         asked->epsilon > own->epsilon},
        {OPTION_DELTA, "--delta", number_words(own->delta), number_words(asked->delta), false},
        {OPTION_CORESET_SIZE, "--coreset-size", count_words(info->coreset_size),
         count_words(asked->coreset_size), asked->coreset_size == own->coreset_size},
        {OPTION_SEED, "--seed", count_words(own->seed), count_words(asked->seed), false},
        {OPTION_WINDOW, "--window", span_words(own->window), span_words(asked->window), false},
        {OPTION_HALF_LIFE, "--half-life", span_words(own->half_life), span_words(asked->half_life),
         false}};
    if (options->directed && !info->directed)
        return FAIL(err, HM_ERR_DATA,
                    "--directed does not fit the state %s, which was made without it; leave the "
                    "option out, or start a new state",
                    path);
    for (size_t i = 0; i < LENGTH_OF(settings); i++)
        if (options->given[settings[i].id] && !settings[i].is_served &&
            strcmp(settings[i].own.text, settings[i].asked.text) != 0)
            return FAIL(err, HM_ERR_DATA,
                        "%s %s does not fit the state %s, which was made with %s %s; leave the "
                        "option out, or start a new state",
                        settings[i].flag, settings[i].asked.text, path, settings[i].flag,
                        settings[i].own.text);
    return HM_OK;
}
