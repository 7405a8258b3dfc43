/* Recognising the encoding of text from its first bytes. */
#ifndef HM_READER_ENCODING_H
#define HM_READER_ENCODING_H

#include "stream/reader/detector.h"

typedef struct {
    char name[64];   /* for iconv; empty if the text doesn't say */
    bool is_certain; /* from a byte-order mark, which no option overrides */
} hm_encoding;

/* HM_VERDICT_NO says that the bytes are not text. */
hm_verdict hm_encoding_recognise(const hm_prefix *prefix, hm_encoding *encoding);

/* Whether an XML declaration starts here. Fills in the encoding that it names, but for UTF-8. */
hm_verdict hm_encoding_of_xml(const hm_prefix *prefix, hm_encoding *encoding);

#endif
