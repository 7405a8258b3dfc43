/* The stage that turns text of any encoding into valid UTF-8. */
#ifndef HM_READER_TRANSCODE_H
#define HM_READER_TRANSCODE_H

#include "stream/reader/filter.h"

/* Whether iconv knows the name. */
bool hm_encoding_is_known(const char *encoding);

/* With no `encoding`, the text is UTF-8 where it is valid as that, and else Windows-1252. The stage
 * owns `next`, even if this fails. */
hm_status hm_transcode_stage_create(hm_intake *intake, const char *encoding, hm_parser *next,
                                    hm_parser **out, hm_error *err);

/* Reads the bytes from here on in another `encoding`, which may be NULL likewise. */
hm_status hm_transcode_stage_switch(hm_parser *stage, const char *encoding, hm_error *err);

#endif
