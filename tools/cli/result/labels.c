#include "result/labels.h"

#include "base/messages.h"
#include "base/signals.h"
#include "io/output.h"
#include "io/progress.h"

#include <stdlib.h>

struct labels {
    const cli_options *options;
    hm_label_options how;
    hm_exact_pass *exact;
    progress progress;
    output *table;
};

hm_label_options labels_options(const cli_options *options)
{
    hm_label_options how;
    hm_label_options_init(&how, sizeof how);
    how.threads = options->clusterer.threads;
    how.details = options->details;
    return how;
}

bool labels_can_read_again(const cli_options *options)
{
    bool repeatable = !options->reader.live && !options->state;
    for (size_t i = 0; i < options->file_count; i++)
        repeatable = repeatable && input_is_repeatable(options->files[i]);
    return repeatable;
}

static hm_status show_progress(void *context, uint64_t done, uint64_t total, hm_error *err)
{
    (void)err;
    labels *pass = context;
    pass->progress.total = (double)total;
    progress_of_writing(&pass->progress, done);
    return HM_OK;
}

hm_status labels_create(const cli_options *options, labels **out, hm_error *err)
{
    *out = NULL;
    if (!options->labels)
        return HM_OK;
    /* A wrong $TMPDIR should fail now, and not after the work. */
    output *scratch;
    TRY(output_open_scratch(&scratch, err));
    output_close(scratch);
    labels *pass = *out = calloc(1, sizeof *pass);
    if (!pass)
        return FAIL_MEMORY(err);
    pass->options = options;
    pass->how = labels_options(options);
    pass->how.keep_curves = !labels_can_read_again(options);
    pass->how.progress = show_progress;
    pass->how.context = pass;
    return hm_exact_pass_create(&pass->how, &pass->exact, err);
}

hm_status labels_remember(labels *pass, const hm_reader *reader, const hm_curves *curves,
                          hm_error *err)
{
    return pass ? hm_exact_pass_count(pass->exact, curves, hm_reader_origins(reader), err) : HM_OK;
}

static hm_status label_curves(void *context, const hm_curves *curves, hm_error *err)
{
    return hm_exact_pass_add(context, curves, err);
}

static hm_status write_rows(void *context, const hm_labels *rows, hm_error *err)
{
    labels *pass = context;
    hm_output table = output_for_library(pass->table);
    return hm_labels_write(rows, &pass->how, &table, err);
}

hm_status labels_write(labels *pass, hm_result *result, hm_error *err)
{
    if (!pass)
        return HM_OK;
    signals_restore_stop();
    bool needs_curves;
    TRY(hm_exact_pass_begin(pass->exact, result, &needs_curves, err));
    /* The sink takes no notes: the first pass has given them. */
    hm_sink sink = {.context = pass->exact, .curves = label_curves};
    if (needs_curves)
        TRY(input_read(pass->options, &sink, &(input_hooks){.show_progress = true}, err));
    TRY(output_open(pass->options->labels, OUTPUT_TEXT, &pass->table, err));
    hm_output table = output_for_library(pass->table);
    TRY(hm_labels_write_header(&pass->how, &table, err));
    pass->progress = progress_start(0);
    TRY(hm_exact_pass_finish(pass->exact, &(hm_label_sink){pass, write_rows}, err));
    status_erase();
    return output_flush(pass->table, err);
}

hm_status labels_commit(labels *pass, hm_error *err)
{
    return pass ? output_commit(pass->table, err) : HM_OK;
}

void labels_destroy(labels *pass)
{
    if (!pass)
        return;
    hm_exact_pass_destroy(pass->exact);
    output_close(pass->table);
    free(pass);
}
