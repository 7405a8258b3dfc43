/* What a reader tells its caller: failures, notes and the description of an input. */
#include "stream/intake/state.h"

#include "core/base/watch.h"
#include "hausmeans/figure.h"
#include "hausmeans/writer.h"
#include "stream/text/ascii.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    MESSAGE_SIZE = sizeof((hm_error){0}).message,
    LONGEST_NAME_SHOWN = 400,
    MOST_INPUTS_A_NOTE = 5,
    SECONDS_BETWEEN_COUNTS = 60
};

/* `name` may be NULL. */
static void compose(char message[MESSAGE_SIZE], const char *name, uint64_t line, const char *format,
                    va_list arguments)
{
    char raw[MESSAGE_SIZE];
    int used = 0;
    if (name && line > 0)
        used = snprintf(raw, sizeof raw, "%.*s:%" PRIu64 ": ", LONGEST_NAME_SHOWN, name, line);
    else if (name)
        used = snprintf(raw, sizeof raw, "%.*s: ", LONGEST_NAME_SHOWN, name);
    vsnprintf(raw + used, sizeof raw - (size_t)used, format, arguments);
    hm_text_show(raw, strlen(raw), message, MESSAGE_SIZE);
}

hm_status hm_intake_fail(hm_intake *intake, uint64_t line, hm_error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(err->message, intake->input.name, line, format, arguments);
    va_end(arguments);
    return err->status = HM_ERR_DATA;
}

hm_status hm_intake_fail_as_no_state(hm_intake *intake, hm_error *err)
{
    return hm_intake_fail(intake, 0, err, "this is not a state or summary, so it can't be resumed");
}

/* A last line with no line end that can't be read is left for the run that finds it complete. */
static bool is_half_line(hm_intake *intake, uint64_t line)
{
    hm_input *input = &intake->input;
    bool is_half =
        input->is_ending && line == input->line_feeds + 1 && hm_intake_keeps_tracks_open(intake);
    input->has_half_line |= is_half;
    return is_half;
}

hm_status hm_intake_bad(hm_intake *intake, uint64_t line, hm_error *err, const char *format, ...)
{
    hm_input *input = &intake->input;
    if (is_half_line(intake, line))
        return HM_OK;
    if (input->bad.count == 0) {
        va_list arguments;
        va_start(arguments, format);
        compose(input->first_bad.message, NULL, 0, format, arguments);
        va_end(arguments);
    }
    if (!intake->options.skip_bad)
        return hm_intake_fail(intake, line, err, "%s" HM_SKIP_BAD_ADVICE, input->first_bad.message);
    hm_intake_count_skipped(intake, &input->bad, line);
    return HM_OK;
}

void hm_intake_count_skipped(hm_intake *intake, hm_skipped *tally, uint64_t line)
{
    hm_manifest *manifest = &intake->manifest;
    if (is_half_line(intake, line))
        return;
    hm_intake_next_row(intake, line);
    if (manifest->current.skipped++ < manifest->known.skipped)
        return;
    if (tally->count++ == 0)
        tally->first_line = line;
    intake->info.skipped++;
}

void hm_intake_skip(hm_intake *intake, hm_skip reason, uint64_t line)
{
    hm_intake_count_skipped(intake, &intake->input.skips[reason], line);
}

bool hm_told_is_due(hm_told *told, uint64_t count, bool is_final)
{
    if (count == told->count)
        return false;
    double now = hm_clock();
    if (!is_final && told->count > 0 && now - told->when < SECONDS_BETWEEN_COUNTS)
        return false;
    *told = (hm_told){count, now};
    return true;
}

/* A note about an input is withheld if the last input had the same words, or if several have had
 * one of its kind. */
static bool is_repeat(hm_intake *intake, bool warning, const char *name, const char *format,
                      const char *words)
{
    uint64_t kind = hm_key_hash(hm_text_of(format), 0), text = hm_key_hash(hm_text_of(words), 0);
    hm_note_kind *seen = intake->note_kinds, *end = seen + intake->note_kind_count;
    while (seen < end && seen->kind != kind)
        seen++;
    if (seen == intake->note_kinds + HM_COUNT_OF(intake->note_kinds))
        return false;
    if (seen == end) {
        intake->note_kind_count++;
        *seen = (hm_note_kind){.kind = kind, .warning = warning};
        hm_text_show(name, strlen(name), seen->first, sizeof seen->first);
    } else if (seen->source == intake->input_count) {
        return false;
    } else if (seen->text == text || seen->inputs >= MOST_INPUTS_A_NOTE) {
        seen->withheld += seen->withheld_source != intake->input_count;
        seen->withheld_source = intake->input_count;
        return true;
    }
    seen->text = text;
    seen->source = intake->input_count;
    seen->inputs++;
    return false;
}

static void tell(hm_intake *intake, bool warning, const char *name, const char *format,
                 va_list arguments)
{
    char message[MESSAGE_SIZE];
    compose(message, name, 0, format, arguments);
    const char *words = message + (name ? strnlen(message, strnlen(name, LONGEST_NAME_SHOWN)) : 0);
    if (intake->sink.note && !(name && is_repeat(intake, warning, name, format, words)))
        intake->sink.note(intake->sink.context, warning, message);
}

void hm_intake_tell_withheld(hm_intake *intake)
{
    for (size_t i = 0; i < intake->note_kind_count; i++) {
        hm_note_kind *seen = &intake->note_kinds[i];
        if (seen->withheld > 0)
            hm_intake_tell(intake, seen->warning, NULL, "%s had a %s like that on %s",
                           hm_figure_counted(seen->withheld, "more input").text,
                           seen->warning ? "warning" : "note", seen->first);
        seen->withheld = 0;
    }
}

void hm_intake_note(hm_intake *intake, bool warning, const char *format, ...)
{
    hm_input *input = &intake->input;
    for (size_t i = 0; i < input->note_count; i++)
        if (input->notes[i] == format)
            return;
    if (input->note_count < HM_MOST_NOTES)
        input->notes[input->note_count++] = format;
    va_list arguments;
    va_start(arguments, format);
    tell(intake, warning, input->name, format, arguments);
    va_end(arguments);
}

void hm_intake_tell(hm_intake *intake, bool warning, const char *about, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    tell(intake, warning, about, format, arguments);
    va_end(arguments);
}

static const char *keep_label(char label[HM_LABEL_SIZE], hm_text text)
{
    return hm_text_show(text.data, text.size, label, HM_LABEL_SIZE);
}

void hm_intake_set_format(hm_intake *intake, const char *format, const char *layout)
{
    intake->info.format = keep_label(intake->input.format, hm_text_of(format));
    intake->info.layout = layout ? keep_label(intake->input.layout, hm_text_of(layout)) : NULL;
}

void hm_intake_set_encoding(hm_intake *intake, const char *encoding)
{
    intake->info.encoding = keep_label(intake->input.encoding, hm_text_of(encoding));
}

void hm_intake_set_column(hm_intake *intake, hm_column column, hm_text name)
{
    intake->info.columns[column] = keep_label(intake->input.columns[column], name);
}

void hm_intake_set_crs(hm_intake *intake, hm_text crs)
{
    intake->info.crs = keep_label(intake->input.crs, crs);
}

void hm_intake_set_plane(hm_intake *intake, hm_point origin)
{
    intake->info.has_plane_origin = true;
    intake->info.plane_origin = origin;
}
