/* Dividing text that comes in any chunking at its line ends: LF, CR LF or CR. */
#ifndef HM_TEXT_LINES_H
#define HM_TEXT_LINES_H

#include "core/base/curves.h"

/* All zeros is the start of an input. */
typedef struct {
    uint64_t ended; /* lines so far */
    bool after_return;
} hm_lines;

/* Takes a line, or a part of one, without its end. It may be empty if it ends the line. */
typedef hm_status hm_line_handler(void *context, hm_text piece, bool ends_line, hm_error *err);

hm_status hm_lines_feed(hm_lines *lines, hm_text text, hm_line_handler *handle, void *context,
                        hm_error *err);

/* The line, from 1, that the handler is being given. */
static inline uint64_t hm_lines_current(const hm_lines *lines)
{
    return lines->ended + 1;
}

#endif
