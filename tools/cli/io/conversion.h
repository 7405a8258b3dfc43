/* Curves to the command's output, in any format. */
#ifndef CLI_CONVERSION_H
#define CLI_CONVERSION_H

#include "io/output.h"

typedef struct {
    output *out;
    hm_writer *writer;
} curve_output;

/* Close `to` even after a failure. */
hm_status curve_output_open(const cli_options *options, hm_format format, curve_output *to,
                            hm_error *err);
hm_status curve_output_commit(curve_output *to, hm_error *err);
void curve_output_close(curve_output *to);

/* Writes the command's inputs in `format`, and flushes when the feed is slow. */
hm_status convert_inputs(const cli_options *options, hm_format format, hm_error *err);

#endif
