/* What a reader tells its caller: failures, notes and the description of an input. */
#include "stream/intake/state.h"

#include "stream/text/ascii.h"
#include "stream/text/utf8.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { MESSAGE_SIZE = sizeof((hm_error){0}).message, LONGEST_NAME_SHOWN = 400 };

/* Controls, and the marks that turn the direction of what a terminal shows. */
static bool is_control(const unsigned char *character, size_t length)
{
    if (length == 1)
        return character[0] < ' ' || character[0] == 0x7f;
    if (length == 2)
        return character[0] == 0xc2 && character[1] < 0xa0;
    unsigned last_two = (unsigned)character[1] << 8 | character[2];
    return character[0] == 0xe2 && ((last_two >= 0x80a8 && last_two <= 0x80ae) ||
                                    (last_two >= 0x81a6 && last_two <= 0x81a9));
}

void hm_printable_copy(char *to, size_t size, hm_text text)
{
    size_t used = 0;
    for (size_t at = 0; at < text.size;) {
        const unsigned char *character = (const unsigned char *)text.data + at;
        size_t length = hm_utf8_length((hm_text){text.data + at, text.size - at});
        char escape[sizeof "\\xff"];
        hm_text shown = {text.data + at, length};
        if (length == 0 || length > text.size - at || is_control(character, length)) {
            snprintf(escape, sizeof escape, "\\x%02x", *character);
            shown = hm_text_of(*character == '\n'   ? "\\n"
                               : *character == '\r' ? "\\r"
                               : *character == '\t' ? "\\t"
                                                    : escape);
            length = 1;
        }
        if (used + shown.size >= size)
            break;
        memcpy(to + used, shown.data, shown.size);
        used += shown.size;
        at += length;
    }
    to[used] = 0;
}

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
    hm_printable_copy(message, MESSAGE_SIZE, hm_text_of(raw));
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

hm_status hm_intake_bad(hm_intake *intake, uint64_t line, hm_error *err, const char *format, ...)
{
    hm_input *input = &intake->input;
    if (input->bad.count == 0) {
        va_list arguments;
        va_start(arguments, format);
        compose(input->first_bad.message, NULL, 0, format, arguments);
        va_end(arguments);
    }
    if (!intake->options.skip_bad)
        return hm_intake_fail(intake, line, err, "%s (--skip-bad skips such records)",
                              input->first_bad.message);
    hm_intake_count_skipped(intake, &input->bad, line);
    return HM_OK;
}

void hm_intake_count_skipped(hm_intake *intake, hm_skipped *tally, uint64_t line)
{
    hm_ledger *ledger = &intake->ledger;
    if (ledger->current.skipped++ < ledger->known.skipped)
        return;
    if (tally->count++ == 0)
        tally->first_line = line;
    intake->info.skipped++;
}

void hm_intake_skip(hm_intake *intake, hm_skip reason, uint64_t line)
{
    hm_intake_count_skipped(intake, &intake->input.skips[reason], line);
}

static void tell(hm_intake *intake, bool warning, const char *name, const char *format,
                 va_list arguments)
{
    char message[MESSAGE_SIZE];
    compose(message, name, 0, format, arguments);
    if (intake->sink.note)
        intake->sink.note(intake->sink.context, warning, message);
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
    hm_printable_copy(label, HM_LABEL_SIZE, text);
    return label;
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
