/* --labels: a second pass over the input, which also makes the result's figures exact. */
#ifndef CLI_LABELS_H
#define CLI_LABELS_H

#include "base/failure.h"
#include "options/options.h"

typedef struct labels labels;

/* What the command line says of labels. */
hm_label_options labels_options(const cli_options *options);

bool labels_can_read_again(const cli_options *options);

/* `*out` is NULL without --labels, and every call below accepts that. Destroy it in any case. */
hm_status labels_create(const cli_options *options, labels **out, hm_error *err);

/* Takes every curve of the first pass, and spools it if the input cannot be read again. */
hm_status labels_remember(labels *pass, const hm_reader *reader, const hm_curves *curves,
                          hm_error *err);

/* Writes the file aside. If the result describes just these curves, its figures become exact and
 * its centres may change numbers, so call this before report_write. */
hm_status labels_write(labels *pass, hm_result *result, hm_error *err);

/* Puts the file in its place, once the other outputs are written too. */
hm_status labels_commit(labels *pass, hm_error *err);

void labels_destroy(labels *pass);

#endif
