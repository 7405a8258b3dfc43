/* Curves and summaries into one clusterer. */
#ifndef CLI_GATHERING_H
#define CLI_GATHERING_H

#include "base/failure.h"
#include "options/options.h"
#include "result/labels.h"

typedef struct {
    const cli_options *options;
    hm_clusterer *clusterer; /* NULL until something is added; the caller destroys it */
    const char *source;      /* the input being read, for messages; may be NULL */
} gathering;

hm_status gathering_add_curves(gathering *all, const hm_curves *curves, hm_error *err);
hm_status gathering_add_summary(gathering *all, const hm_clusterer *summary, hm_error *err);

/* Gathers the command's inputs, which must hold something. `pass` may be NULL. `epsg` gets what
 * report_epsg says. The caller destroys `*out`. */
hm_status gathering_read(const cli_options *options, labels *pass, hm_clusterer **out, size_t *epsg,
                         hm_error *err);

#endif
