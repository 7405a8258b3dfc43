/* The parser of streams and summaries. */
#ifndef HM_BINARY_PARSER_H
#define HM_BINARY_PARSER_H

#include "stream/binary/part_decoder.h"
#include "stream/intake/parser.h"

hm_verdict hm_binary_matches(hm_text start);

/* Keeps the pointer to `decoders`. */
hm_status hm_binary_parser_create(hm_intake *intake, const hm_part_decoders *decoders,
                                  hm_parser **out, hm_error *err);

#endif
