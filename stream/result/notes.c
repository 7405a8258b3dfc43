/* What a user should be told beside a result. */
#include "stream/result/antimeridian.h"
#include "stream/result/formats.h"
#include "stream/result/wording.h"

#include <string.h>

static const double WORST_QUIET_SCALE_ERROR = 0.05;

static void tell_dropped(const uint64_t *dropped, hm_note note, void *context)
{
    hm_sentence said = hm_say_dropped(dropped);
    if (*said.text)
        note(context, false, said.text);
}

static void tell_advice(const hm_advice *advice, size_t count, hm_note note, void *context)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(advice[i].option, "max_gap") == 0)
            continue; /* it comes from a reader, which has warned of it */
        hm_sentence said;
        hm_format_text(said.text, sizeof said.text, "%.400s; try `%s%s%s`", advice[i].reason,
                       advice[i].option, advice[i].value ? "=" : "",
                       advice[i].value ? advice[i].value : "");
        note(context, false, said.text);
    }
}

static bool needs_cutting(const hm_result *result, const hm_write_options *options)
{
    hm_write_options how;
    if (result->centres.units != HM_LONLAT || hm_write_options_read(options, &how, NULL) != HM_OK ||
        how.cut_antimeridian)
        return false;
    for (size_t i = 0; i < result->centres.count; i++)
        if (hm_crosses_antimeridian(hm_line_at(&result->centres, i)))
            return true;
    return false;
}

void hm_result_notes(const hm_result *result, const hm_write_options *options, hm_note note,
                     void *context)
{
    hm_sentence said;
    if (result->centres.count > 0 && result->centres.count < result->k) {
        hm_format_text(said.text, sizeof said.text,
                       "the result has %s, as more would not lower the cost; the input may have "
                       "fewer than %zu distinct curves",
                       hm_figure_counted(result->centres.count, "centre").text, result->k);
        note(context, true, said.text);
    }
    if (result->centres.units == HM_LONLAT && result->mean_scale_error > WORST_QUIET_SCALE_ERROR) {
        hm_format_text(said.text, sizeof said.text,
                       "the curves span much of the globe, so the plane that they are compared in "
                       "has a mean scale error of %s (worst %s); consider a run for each region",
                       hm_figure_percent(result->mean_scale_error).text,
                       hm_figure_percent(result->worst_scale_error).text);
        note(context, true, said.text);
    }
    if (needs_cutting(result, options))
        note(context, false,
             "a route crosses longitude 180, which a GIS draws as a line round the world; "
             "`cut_antimeridian` writes it in parts");
    tell_dropped(result->dropped, note, context);
    tell_advice(result->advice, result->advice_count, note, context);
}

void hm_reader_notes(const hm_reader_info *info, hm_note note, void *context)
{
    tell_dropped(info->dropped, note, context);
}
