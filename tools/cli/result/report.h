/* Everything that `cluster` writes about a result. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "io/output.h"
#include "options/options.h"

/* Tries every output file and the options of the plot, so that a wrong one fails before the work.
 */
hm_status report_check_paths(const cli_options *options, hm_error *err);

/* The EPSG code to write: that of --crs, else the one that the input states, else 0. */
size_t report_epsg(const cli_options *options, const hm_reader_info *info);

/* Writes the result to `out` and flushes it, and replaces the files of --plot, --typical and
 * --certificate. It is for the caller to commit `out`. `feed` is NULL unless the run is live. */
hm_status report_write(const cli_options *options, const hm_result *result, size_t epsg,
                       const hm_feed_health *feed, output *out, hm_error *err);

/* Says the warnings, the drops and the advice. */
void report_notes(const cli_options *options, const hm_result *result);

#endif
