#include "result/summarizing.h"

#include "io/output.h"
#include "result/gathering.h"

static hm_status summarize(const cli_options *options, output *out, hm_clusterer **clusterer,
                           hm_error *err)
{
    TRY(gathering_read(options, NULL, clusterer, NULL, err));
    hm_output bytes = output_for_library(out);
    TRY(hm_summary_write(*clusterer, &bytes, err));
    return output_commit(out, err);
}

hm_status summarize_inputs(const cli_options *options, hm_error *err)
{
    output *out;
    TRY(output_open(options->output, OUTPUT_BINARY, &out, err));
    hm_clusterer *clusterer = NULL;
    hm_status status = summarize(options, out, &clusterer, err);
    hm_clusterer_destroy(clusterer);
    output_close(out);
    return status;
}
