/* A stage that holds an input's first bytes until they show which stage must read it. */
#ifndef HM_READER_GATE_H
#define HM_READER_GATE_H

#include "stream/intake/parser.h"

typedef struct {
    hm_intake *intake;
    unsigned layers; /* of compression that the bytes have been through */
    hm_text start;
    bool is_final; /* the gate will show no more */
} hm_opening;

typedef struct {
    hm_parser *next;  /* NULL: more bytes are needed, or if there are none, nothing is to be read */
    size_t mark_size; /* first bytes that are no part of the content */
} hm_choice;

/* So that chunking changes nothing, further bytes must not alter a choice once it is made. */
typedef hm_status hm_chooser(const hm_opening *opening, hm_choice *choice, hm_error *err);

hm_status hm_gate_create(hm_intake *intake, hm_chooser *choose, unsigned layers, hm_parser **out,
                         hm_error *err);

/* Whether the opening starts with these bytes. */
hm_verdict hm_opening_has(const hm_opening *opening, size_t offset, hm_text signature);

#define HM_BYTES_OF(literal)         \
    {                                \
        literal, sizeof(literal) - 1 \
    }

static inline hm_status hm_parser_idle(hm_parser *parser, hm_error *err)
{
    return parser && parser->idle ? parser->idle(parser, err) : HM_OK;
}

/* The first member of a stage that hands its output to another. */
typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_parser *next;
} hm_filter;

/* For a filter that holds nothing back. */
static inline hm_status hm_filter_idle(hm_parser *filter, hm_error *err)
{
    return hm_parser_idle(((hm_filter *)filter)->next, err);
}

static inline void hm_parser_destroy(hm_parser *parser)
{
    if (parser)
        parser->destroy(parser);
}

#endif
