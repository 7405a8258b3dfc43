/* Formats that are not read. Each is refused by name, with a command that converts it. */
#ifndef HM_READER_UNSUPPORTED_H
#define HM_READER_UNSUPPORTED_H

#include "hausmeans/formats.h"
#include "stream/reader/detector.h"

enum { HM_SIGNATURE_LOOK = 4096 };

/* These fail for a format that they know. Otherwise `needs_more` says whether one may yet show. */
hm_status hm_refuse_unsupported_binary(const hm_prefix *prefix, bool *needs_more, hm_error *err);
hm_status hm_refuse_unsupported_text(const hm_prefix *prefix, hm_text start, bool *needs_more,
                                     hm_error *err);

/* For bytes that are no text. It always fails, unless it needs more. */
hm_status hm_refuse_unknown_binary(const hm_prefix *prefix, hm_error *err);

/* What the reader would refuse an input as that has these first HM_SIGNATURE_LOOK bytes. */
hm_foreign_format hm_foreign_format_of(hm_text start, const char **what);

#endif
