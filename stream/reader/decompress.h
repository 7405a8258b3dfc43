/* Stages that decompress an input for the next stage, which they own even if they fail. */
#ifndef HM_READER_DECOMPRESS_H
#define HM_READER_DECOMPRESS_H

#include "stream/reader/filter.h"

hm_status hm_gzip_stage_create(hm_intake *intake, hm_parser *next, hm_parser **out, hm_error *err);
hm_status hm_zstd_stage_create(hm_intake *intake, hm_parser *next, hm_parser **out, hm_error *err);
hm_status hm_zip_stage_create(hm_intake *intake, hm_parser *next, hm_parser **out, hm_error *err);

/* Whether the first bytes of zstd data hold a stream or summary. Damaged ones don't. */
hm_status hm_zstd_holds_binary(hm_text start, hm_verdict *match, hm_error *err);

#endif
