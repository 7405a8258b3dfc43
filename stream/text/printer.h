/* Buffered text for an hm_output, in any locale. The calls that print return nothing: the first
 * failure sticks, and shows in the status and at a flush. */
#ifndef HM_TEXT_PRINTER_H
#define HM_TEXT_PRINTER_H

#include "core/base/array.h"
#include "core/base/curves.h"
#include "hausmeans/writer.h"

#include <string.h>

enum { HM_PRINTER_BYTES = 32 << 10 }; /* holds the longest id, however it is escaped */

typedef struct {
    hm_output output;
    hm_error failure;
    size_t size;
    char buffer[HM_PRINTER_BYTES];
} hm_printer;

void hm_printer_start(hm_printer *out, const hm_output *output);
hm_status hm_printer_status(const hm_printer *out, hm_error *err);
hm_status hm_printer_flush(hm_printer *out, hm_error *err);

void hm_printer_drain(hm_printer *out);

/* Where up to `size` bytes, at most HM_PRINTER_BYTES, may go. The caller adds to `out->size`. */
static inline char *hm_printer_room(hm_printer *out, size_t size)
{
    if (size > HM_PRINTER_BYTES - out->size)
        hm_printer_drain(out);
    return out->buffer + out->size;
}

static inline void hm_print_byte(hm_printer *out, char byte)
{
    *hm_printer_room(out, 1) = byte;
    out->size++;
}

static inline void hm_print(hm_printer *out, const char *string)
{
    for (size_t left = strlen(string); left > 0;) {
        size_t size = hm_min_size(left, HM_PRINTER_BYTES);
        memcpy(hm_printer_room(out, size), string, size);
        out->size += size;
        string += size;
        left -= size;
    }
}

void hm_print_format(hm_printer *out, const char *format, ...) HM_PRINTF(2, 3); /* under 2 kB */
void hm_print_integer(hm_printer *out, uint64_t value);
void hm_print_number(hm_printer *out, double value); /* finite; the shortest that reads back */

/* A CSV cell or a JSON string, of HM_MAX_ID_BYTES at most. */
void hm_print_quoted(hm_printer *out, hm_format format, hm_text text);

/* snprintf, always with a decimal point. */
void hm_format_text(char *text, size_t capacity, const char *format, ...) HM_PRINTF(3, 4);

#endif
