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

enum { MOST_READER_ADVICE = 4 };

/* What is kept of a reader for the result. It points into itself, so it stays in place. */
typedef struct {
    size_t epsg; /* see report_epsg */
    bool has_summaries;
    size_t advice_count;
    hm_advice advice[MOST_READER_ADVICE];
    hm_sentence words[MOST_READER_ADVICE][3];
} reader_findings;

/* Gathers the command's inputs, which must hold something. `pass` may be NULL. Without `findings`,
 * the reader's drops are said at once. The caller destroys `*out`. */
hm_status gathering_read(const cli_options *options, labels *pass, hm_clusterer **out,
                         reader_findings *findings, hm_error *err);

#endif
