#include "stream/text/printer.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>

enum { MOST_FORMATTED = 2048 };

void hm_printer_start(hm_printer *out, const hm_output *output)
{
    out->output = *output;
    out->failure = (hm_error){0};
    out->size = 0;
}

void hm_printer_drain(hm_printer *out)
{
    if (out->size > 0 && out->failure.status == HM_OK)
        out->failure.status =
            out->output.write(out->output.context, out->buffer, out->size, &out->failure);
    out->size = 0;
}

hm_status hm_printer_status(const hm_printer *out, hm_error *err)
{
    if (out->failure.status != HM_OK && err)
        *err = out->failure;
    return out->failure.status;
}

hm_status hm_printer_flush(hm_printer *out, hm_error *err)
{
    hm_printer_drain(out);
    return hm_printer_status(out, err);
}

static void fail_too_long(hm_printer *out)
{
    if (out->failure.status == HM_OK)
        hm_error_set(&out->failure, HM_ERR_DATA, "a piece of text is too long to write");
}

HM_PRINTF(3, 0)
static int format_in_c_locale(char *text, size_t capacity, const char *format, va_list arguments)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0); /* built in, so it never fails */
    locale_t previous = uselocale(plain);
    int size = vsnprintf(text, capacity, format, arguments);
    uselocale(previous);
    freelocale(plain);
    return size;
}

void hm_format_text(char *text, size_t capacity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_in_c_locale(text, capacity, format, arguments);
    va_end(arguments);
}

void hm_print_format(hm_printer *out, const char *format, ...)
{
    char *room = hm_printer_room(out, MOST_FORMATTED);
    va_list arguments;
    va_start(arguments, format);
    int size = format_in_c_locale(room, MOST_FORMATTED, format, arguments);
    va_end(arguments);
    if (size >= 0 && size < MOST_FORMATTED)
        out->size += (size_t)size;
    else
        fail_too_long(out);
}

void hm_print_integer(hm_printer *out, uint64_t value)
{
    size_t length = 1;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        length++;
    char *digits = hm_printer_room(out, length);
    out->size += length;
    for (; length > 0; value /= 10)
        digits[--length] = (char)('0' + value % 10);
}

void hm_print_number(hm_printer *out, double value)
{
    char *room = hm_printer_room(out, HM_NUMBER_SIZE);
    out->size += hm_number_format(value, room);
}

void hm_print_quoted(hm_printer *out, hm_format format, hm_text text)
{
    if (text.size > HM_MAX_ID_BYTES) {
        fail_too_long(out);
        return;
    }
    char *room = hm_printer_room(out, HM_TEXT_ROOM(text.size));
    out->size += hm_text_format(format, text.data, text.size, room);
}
