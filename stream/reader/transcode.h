/* The stage that turns text of any encoding into valid UTF-8. */
#ifndef HM_READER_TRANSCODE_H
#define HM_READER_TRANSCODE_H

#include "stream/reader/filter.h"

/* Whether iconv knows the name. */
bool hm_encoding_is_known(const char *encoding);

/* With no `encoding`, the first byte beyond ASCII decides between UTF-8 and Windows-1252. The
 * stage owns `next`, even if this fails. */
hm_status hm_transcode_stage_create(hm_intake *intake, const char *encoding, hm_parser *next,
                                    hm_parser **out, hm_error *err);

#endif
