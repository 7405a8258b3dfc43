/* The writer: curves in, a .hms stream or text out. */
#ifndef HAUSMEANS_WRITER_H
#define HAUSMEANS_WRITER_H

#include "base.h"

typedef enum {
    HM_FORMAT_STREAM = 0,
    HM_FORMAT_WKT = 1,
    HM_FORMAT_GEOJSON = 2,
    HM_FORMAT_CSV = 3
} hm_format;

typedef struct hm_writer hm_writer;

/* Copies `output`. `threads` of 0 uses the cores available, and never changes the bytes. */
HM_API hm_status hm_writer_create(hm_format format, const hm_output *output, unsigned threads,
                                  hm_writer **out, hm_error *err);

/* Keeps no pointer to `curves`, whose units must be those of the first curves. How the curves are
 * cut into calls does not change the bytes. */
HM_API hm_status hm_writer_add(hm_writer *writer, const hm_curves *curves, hm_error *err);

/* Passes on all that was added, so that a reader at the other end of a pipe can use it. */
HM_API hm_status hm_writer_flush(hm_writer *writer, hm_error *err);

/* Completes the output. A stream that lacks this reads as cut. */
HM_API hm_status hm_writer_finish(hm_writer *writer, hm_error *err);

HM_API void hm_writer_destroy(hm_writer *writer);

#define HM_NUMBER_SIZE 32

/* Writes the shortest decimal that reads back as the finite `value`, in any locale, with a
 * terminator. Returns its length. */
HM_API size_t hm_number_format(double value, char text[HM_NUMBER_SIZE]);

#define HM_TEXT_ROOM(size) (6 * (size_t)(size) + 4)

/* Spells `size` bytes of text, such as an id, as a writer does: a JSON string for
 * HM_FORMAT_GEOJSON, and otherwise a CSV cell that no spreadsheet runs as a formula. A byte that is
 * not UTF-8 becomes '?'. `out` has HM_TEXT_ROOM(size) bytes. Returns the length, without the
 * terminator. */
HM_API size_t hm_text_format(hm_format format, const char *text, size_t size, char *out);

/* Copies `size` bytes of text for a person to read. Control characters and bytes that are not UTF-8
 * are spelled out, as \n or \x1b. What does not fit in `capacity` bytes, with the terminator, ends
 * in "...". Returns `out`. */
HM_API char *hm_text_show(const char *text, size_t size, char *out, size_t capacity);

#endif
