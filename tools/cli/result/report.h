/* Everything that `cluster` writes about a result. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "io/output.h"
#include "options/options.h"

/* Tries -o, --plot, --certificate and --labels, so that a wrong path fails before the work. */
hm_status report_check_paths(const cli_options *options, hm_error *err);

/* The EPSG code to write: that of --crs, else the one that the input states, else 0. */
size_t report_epsg(const cli_options *options, const hm_reader_info *info);

/* Writes the result to `out` as one line of GeoJSON and flushes it, and replaces the files of
 * --plot and --certificate if it has any centres. It is for the caller to commit `out`. */
hm_status report_write(const cli_options *options, const hm_result *result, size_t epsg,
                       output *out, hm_error *err);

/* Warns of too few distinct curves and of a distorted plane. */
void report_warn(const hm_result *result);

#endif
