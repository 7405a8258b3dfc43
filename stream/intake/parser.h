/* The one interface that every input format implements. */
#ifndef HM_INTAKE_PARSER_H
#define HM_INTAKE_PARSER_H

#include "stream/intake/intake.h"

/* The first member of a format's own state. A parser reads one input, in any chunking.
 *
 * Text formats get valid UTF-8 with no byte-order mark and line ends as they were. The binary
 * format gets its bytes as they are, still compressed if that is by zstd. */
typedef struct hm_parser hm_parser;
struct hm_parser {
    hm_status (*feed)(hm_parser *parser, const char *bytes, size_t size, hm_error *err);
    /* Hands over what is complete, as no more is coming for now. NULL if `feed` always does. */
    hm_status (*idle)(hm_parser *parser, hm_error *err);
    hm_status (*end)(hm_parser *parser, hm_error *err);
    void (*destroy)(hm_parser *parser);
};

typedef hm_status hm_parser_create(hm_intake *intake, hm_parser **out, hm_error *err);

/* What a format makes of an input's first bytes, after any decompression and decoding. */
typedef enum {
    HM_VERDICT_NO,
    HM_VERDICT_YES,
    HM_VERDICT_NEEDS_MORE, /* no, if the input ends here */
    HM_VERDICT_SO_FAR      /* yes, if the input ends here */
} hm_verdict;

static inline hm_verdict hm_verdict_at_end(hm_verdict verdict)
{
    return verdict == HM_VERDICT_YES || verdict == HM_VERDICT_SO_FAR ? HM_VERDICT_YES
                                                                     : HM_VERDICT_NO;
}

#endif
