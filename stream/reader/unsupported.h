/* Formats that are not read. Each is refused by name, with a command that converts it. */
#ifndef HM_READER_UNSUPPORTED_H
#define HM_READER_UNSUPPORTED_H

#include "stream/reader/detector.h"

/* These fail for a format that they know. Otherwise `needs_more` says whether one may yet show. */
hm_status hm_refuse_unsupported_binary(const hm_prefix *prefix, bool *needs_more, hm_error *err);
hm_status hm_refuse_unsupported_markup(const hm_prefix *prefix, bool *needs_more, hm_error *err);

/* For bytes that are no text. It always fails, unless it needs more. */
hm_status hm_refuse_unknown_binary(const hm_prefix *prefix, hm_error *err);

#endif
