#include "live/results.h"

#include "base/messages.h"
#include "live/wrong_clock.h"
#include "result/report.h"

hm_status results_open(results *all, const cli_options *options, hm_error *err)
{
    *all = (results){.options = options};
    TRY(output_open(options->output, OUTPUT_TEXT, &all->out, err));
    all->replaces_file = output_replaces_file(all->out);
    return HM_OK;
}

void results_close(results *all)
{
    output_close(all->out);
    all->out = NULL;
}

uint64_t results_left_out(uint64_t skipped, const uint64_t dropped[HM_DROP_SLOTS])
{
    for (size_t cause = 0; cause < HM_DROP_SLOTS; cause++)
        skipped += dropped[cause];
    return skipped;
}

static hm_status reopen(results *all, hm_error *err)
{
    return all->out ? HM_OK : output_open(all->options->output, OUTPUT_TEXT, &all->out, err);
}

static hm_status commit(results *all, const hm_result *result, hm_error *err)
{
    all->count++;
    all->curves = result->curves;
    all->left_out = results_left_out(result->skipped, result->dropped);
    if (!all->replaces_file)
        return output_flush(all->out, err);
    TRY(output_commit(all->out, err));
    results_close(all);
    return HM_OK;
}

hm_status results_write(results *all, const hm_result *result, feed_facts facts, bool is_last,
                        hm_error *err)
{
    TRY(reopen(all, err));
    facts.health.written = wall_seconds();
    status_erase();
    TRY(report_write(all->options, result, facts.epsg,
                     all->options->reader.live ? &facts.health : NULL, all->out, err));
    if (all->count == 0 || is_last)
        report_notes(all->options, result);
    return commit(all, result, err);
}
