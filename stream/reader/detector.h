/* Format detection: a stage that holds an input's first bytes until they show which stage must
 * read it. */
#ifndef HM_READER_DETECTOR_H
#define HM_READER_DETECTOR_H

#include "stream/reader/filter.h"

/* The first bytes of an input. */
typedef struct {
    hm_intake *intake;
    unsigned layers; /* of compression that the bytes have been through */
    hm_text start;
    bool is_final; /* the detector will show no more */
} hm_prefix;

typedef struct {
    hm_parser *next;  /* NULL: more bytes are needed, or if there are none, nothing is to be read */
    size_t mark_size; /* first bytes that are no part of the content */
} hm_choice;

/* So that chunking changes nothing, further bytes must not alter a choice once it is made. */
typedef hm_status hm_chooser(const hm_prefix *prefix, hm_choice *choice, hm_error *err);

hm_status hm_detector_create(hm_intake *intake, hm_chooser *choose, unsigned layers,
                             hm_parser **out, hm_error *err);

/* Whether the input has `signature` at `offset`. */
hm_verdict hm_prefix_has(const hm_prefix *prefix, size_t offset, hm_text signature);

/* A format's verdict on the prefix, as one of yes, no and needs more. */
static inline hm_verdict hm_prefix_verdict(const hm_prefix *prefix, hm_verdict match)
{
    if (prefix->is_final)
        return hm_verdict_at_end(match);
    return match == HM_VERDICT_SO_FAR ? HM_VERDICT_NEEDS_MORE : match;
}

#define HM_BYTES_OF(literal)         \
    {                                \
        literal, sizeof(literal) - 1 \
    }

#endif
