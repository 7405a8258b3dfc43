/* Checking a reader's options and keeping a copy of them. */
#ifndef HM_READER_OPTIONS_H
#define HM_READER_OPTIONS_H

#include "hausmeans/reader.h"

/* `given` may be NULL. Free the copy even if this fails. */
hm_status hm_reader_options_copy(hm_reader_options *copy, const hm_reader_options *given,
                                 hm_error *err);

void hm_reader_options_free(hm_reader_options *copy);

#endif
