/* JSON values one after another, as in JSON Lines and RFC 7464, with recovery from damage.
 *
 * A value may take any number of lines. After a fault the parse starts again at the next line, or
 * if the value took several, at the next that opens an object no further indented than it was. A
 * record separator always starts a value, and so does such a line where JSON allows no bracket. */
#ifndef HM_GIS_JSON_SEQUENCE_H
#define HM_GIS_JSON_SEQUENCE_H

#include "core/base/array.h"
#include "stream/intake/intake.h"
#include "stream/text/json.h"
#include "stream/text/lines.h"

typedef struct {
    const char *cause;
    bool is_record; /* the damaged value is known to be one of a sequence, not the whole input */
    bool spans_lines;
    bool ends_input; /* it is cut short there, so nothing after it is lost */
} hm_json_fault;

/* Drops what has been read of a damaged value, or fails if the input can't do without it. */
typedef hm_status hm_json_abandon(void *context, const hm_json_fault *fault, hm_error *err);

typedef struct {
    hm_intake *intake;
    hm_json *json;
    hm_json_abandon *abandon;
    void *context;
    hm_lines lines;
    bool has_delivered; /* a part of the open value; the parser sets and clears it */

    enum { HM_JSON_READING, HM_JSON_SKIPPING_LINE, HM_JSON_SKIPPING_VALUE } state;
    bool line_has_text, has_separators;
    size_t indent, value_indent;
    uint64_t values, value_line, text_line; /* `text_line` is the latest that was not blank */

    /* A value that is cut after a colon or in an array takes the next for its member. That one's
     * text is kept, to be read again if the one after it shows the cut. */
    hm_bytes member;
    uint64_t member_line;
    bool keeps_member;
} hm_json_sequence;

/* A failure of `handle` ends the input unchanged, unless it follows hm_json_reject. */
hm_status hm_json_sequence_init(hm_json_sequence *sequence, hm_intake *intake,
                                hm_json_handler *handle, hm_json_abandon *abandon, void *context,
                                hm_error *err);
hm_status hm_json_sequence_feed(hm_json_sequence *sequence, hm_text text, hm_error *err);
hm_status hm_json_sequence_end(hm_json_sequence *sequence, hm_error *err);
void hm_json_sequence_free(hm_json_sequence *sequence);

static inline uint64_t hm_json_sequence_line(const hm_json_sequence *sequence)
{
    return hm_lines_current(&sequence->lines);
}

#endif
