/* Formats that are not read. Each is refused by name, with a command that converts it. */
#ifndef HM_READER_FOREIGN_H
#define HM_READER_FOREIGN_H

#include "stream/reader/gate.h"

/* These fail for a format that they know. Otherwise `needs_more` says whether one may yet show. */
hm_status hm_refuse_foreign_binary(const hm_opening *opening, bool *needs_more, hm_error *err);
hm_status hm_refuse_foreign_markup(const hm_opening *opening, bool *needs_more, hm_error *err);

/* For bytes that are no text. It always fails, unless it needs more. */
hm_status hm_refuse_unknown_binary(const hm_opening *opening, hm_error *err);

#endif
