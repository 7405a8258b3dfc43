/* Stages of the reader that transform bytes for the next stage. */
#ifndef HM_READER_FILTER_H
#define HM_READER_FILTER_H

#include "stream/intake/parser.h"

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

/* For a filter that holds nothing back. A filter also calls it before it fails, so that a fault in
 * what it has passed on comes first. */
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
