/* An input whose curves are asked for, not delivered. A reader may deliver any number of curves
 * from one call, so it runs on a thread of its own and waits there until each chunk is used. */
#ifndef CLI_ITERATOR_H
#define CLI_ITERATOR_H

#include "options/options.h"

typedef struct iterator iterator;

/* `options` names the inputs, and must outlive the iterator. */
hm_status iterator_start(const cli_options *options, iterator **out, hm_error *err);

/* Gives up to `most` curves, which stay valid until the next call. A count of 0 is the end. */
hm_status iterator_next(iterator *source, size_t most, hm_curves *curves, hm_error *err);

/* Accepts NULL. */
void iterator_stop(iterator *source);

#endif
