/* Clusters are numbered by their exact weight, which is known only after the pass, so the rows
 * wait in a scratch file until then. */
#include "result/labels.h"

#include "base/signals.h"
#include "result/label_rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HELD_BLOCK_SIZE = 1 << 16 };
static const double SUMMING_ERROR = 1e-9;

struct labels {
    const cli_options *options;
    uint64_t count; /* of the curves in the first pass */
    double weight;
    output *spool;     /* those curves, if the input cannot be read again */
    hm_writer *writer; /* into the spool */
    output *held;      /* the rows */
    output *table;
    labelling work;
};

/* A row in the scratch file. Its id follows. */
typedef struct {
    double distance;
    uint32_t centre, id_size;
} held_row;

static bool input_can_be_repeated(const cli_options *options)
{
    bool repeatable = !options->reader.live && !options->state;
    for (size_t i = 0; i < options->file_count; i++)
        repeatable = repeatable && input_is_repeatable(options->files[i]);
    return repeatable;
}

static hm_status open_files(labels *pass, hm_error *err)
{
    TRY(output_open_scratch(&pass->held, err));
    if (input_can_be_repeated(pass->options))
        return HM_OK;
    TRY(output_open_scratch(&pass->spool, err));
    hm_output to_spool = output_for_library(pass->spool);
    return hm_writer_create(HM_FORMAT_STREAM, &to_spool, 1, &pass->writer, err);
}

hm_status labels_create(const cli_options *options, labels **out, hm_error *err)
{
    *out = NULL;
    if (!options->labels)
        return HM_OK;
    labels *pass = calloc(1, sizeof *pass);
    if (!pass)
        return FAIL_MEMORY(err);
    pass->options = options;
    hm_status status = open_files(pass, err);
    if (status == HM_OK)
        *out = pass;
    else
        labels_destroy(pass);
    return status;
}

hm_status labels_remember(labels *pass, const hm_curves *curves, hm_error *err)
{
    if (!pass)
        return HM_OK;
    pass->count += curves->count;
    for (size_t i = 0; i < curves->count; i++)
        pass->weight += curves->weights ? curves->weights[i] : 1;
    return pass->writer ? hm_writer_add(pass->writer, curves, err) : HM_OK;
}

static void hold_row(void *context, label_row *row)
{
    held_row held = {row->distance, row->cluster, (uint32_t)row->id.size};
    output_bytes(context, &held, sizeof held);
    output_bytes(context, row->id.bytes, row->id.size);
}

static hm_status label_curves(void *context, const hm_curves *curves, hm_error *err)
{
    labels *pass = context;
    TRY(labelling_add(&pass->work, curves, err));
    return output_check(pass->held, err);
}

static hm_status replay_spool(labels *pass, hm_reader *reader, const input_hooks *hooks,
                              hm_error *err)
{
    input source;
    TRY(hm_writer_finish(pass->writer, err));
    TRY(output_rewind(pass->spool, &source, err));
    TRY(input_feed_open(&source, reader, hooks, err));
    return hm_reader_finish(reader, err);
}

/* The sink takes no notes: the first pass has given them. */
static hm_status read_again(labels *pass, hm_error *err)
{
    hm_sink sink = {.context = pass, .curves = label_curves};
    input_hooks hooks = {.show_progress = true};
    if (!pass->spool)
        return input_read(pass->options, &sink, &hooks, err);
    hm_reader_options plain;
    hm_reader_options_init(&plain, sizeof plain);
    plain.threads = pass->options->reader.threads;
    hm_reader *reader;
    TRY(hm_reader_create(&plain, &sink, &reader, err));
    hm_status status = replay_spool(pass, reader, &hooks, err);
    hm_reader_destroy(reader);
    return status;
}

/* Writes the whole rows at the start of `block`, and returns how many bytes they took. */
static size_t write_held_rows(text block, const uint32_t *numbers, uint64_t *position, output *out)
{
    size_t used = 0;
    held_row held;
    while (block.size - used >= sizeof held) {
        memcpy(&held, block.bytes + used, sizeof held);
        if (block.size - used - sizeof held < held.id_size)
            break;
        text id = {block.bytes + used + sizeof held, held.id_size};
        label_row_write(out, &(label_row){id, (*position)++, numbers[held.centre], held.distance});
        used += sizeof held + held.id_size;
    }
    return used;
}

static hm_status write_rows(labels *pass, const uint32_t *numbers, output *out, hm_error *err)
{
    input source;
    TRY(output_rewind(pass->held, &source, err));
    label_header_write(out);
    char block[HELD_BLOCK_SIZE];
    uint64_t position = 0;
    for (size_t size = 0; !source.at_end;) {
        size_t more;
        TRY(input_fill(&source, block + size, sizeof block - size, &more, err));
        size += more;
        size_t used = write_held_rows((text){block, size}, numbers, &position, out);
        TRY(output_check(out, err));
        size -= used;
        memmove(block, block + used, size);
    }
    return output_flush(out, err);
}

/* `numbers` gets the final number of each of the labeller's centres. */
static hm_status settle_numbers(const labels *pass, hm_result *result, uint32_t *numbers,
                                hm_error *err)
{
    bool none_forgotten = fabs(result->weight - pass->weight) <= SUMMING_ERROR * pass->weight;
    for (uint32_t i = 0; i < result->centres.count; i++)
        numbers[i] = i;
    if (none_forgotten && result->curves == pass->count)
        TRY(hm_result_make_exact(result, pass->work.labeller, numbers, err));
    for (size_t i = 0; i < result->centres.count; i++)
        numbers[i] = result->numbers[numbers[i]];
    return HM_OK;
}

hm_status labels_write(labels *pass, hm_result *result, hm_error *err)
{
    if (!pass)
        return HM_OK;
    signals_restore_stop();
    pass->work = (labelling){.context = pass->held, .take = hold_row};
    TRY(hm_labeller_create(&result->centres, &result->plane_origin,
                           pass->options->clusterer.threads, &pass->work.labeller, err));
    if (pass->count > 0)
        TRY(read_again(pass, err));
    if (pass->work.count != pass->count)
        return FAIL(err, HM_ERR_DATA, "the input changed before --labels could read it again");
    uint32_t numbers[HM_MAX_K];
    TRY(settle_numbers(pass, result, numbers, err));
    TRY(output_open(pass->options->labels, OUTPUT_TEXT, &pass->table, err));
    return write_rows(pass, numbers, pass->table, err);
}

hm_status labels_commit(labels *pass, hm_error *err)
{
    return pass ? output_commit(pass->table, err) : HM_OK;
}

void labels_destroy(labels *pass)
{
    if (!pass)
        return;
    hm_labeller_destroy(pass->work.labeller);
    hm_writer_destroy(pass->writer);
    output_close(pass->spool);
    output_close(pass->held);
    output_close(pass->table);
    free(pass);
}
