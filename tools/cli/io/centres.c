#include "io/centres.h"

#include "base/text.h"
#include "io/input.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_FILE_CAPACITY = 1 << 16, MOST_FILE_BYTES = 1 << 28, MOST_NUMBER_DIGITS = 9 };

typedef struct {
    const char *name;
    centre_set *set;
    size_t count;
    bool numbered; /* every centre so far has had a number */
    hm_point *vertices;
    size_t starts[HM_MAX_K + 1];
} collection;

/* Holds the file in memory, since it may be a pipe and may have to be read twice. */
static hm_status read_whole(input *source, char **bytes, size_t *size, hm_error *err)
{
    for (size_t capacity = FIRST_FILE_CAPACITY; !source->at_end; capacity *= 2) {
        if (capacity > MOST_FILE_BYTES)
            return FAIL(err, HM_ERR_DATA, "%s is too large for a file of centres", source->name);
        char *grown = realloc(*bytes, capacity);
        if (!grown)
            return FAIL_MEMORY(err);
        *bytes = grown;
        size_t more;
        TRY(input_fill(source, grown + *size, capacity - *size, &more, err));
        *size += more;
    }
    return HM_OK;
}

static bool read_number(text id, uint32_t *number)
{
    *number = 0;
    for (size_t i = 0; i < id.size; i++) {
        if (i == MOST_NUMBER_DIGITS || id.bytes[i] < '0' || id.bytes[i] > '9')
            return false;
        *number = *number * 10 + (uint32_t)(id.bytes[i] - '0');
    }
    return id.size > 0;
}

static hm_status collect(void *context, const hm_curves *curves, hm_error *err)
{
    collection *all = context;
    if (curves->count > HM_MAX_K - all->count)
        return FAIL(err, HM_ERR_DATA, "%s holds more than the limit of %d centres", all->name,
                    HM_MAX_K);
    size_t held = all->starts[all->count];
    size_t more = curves->starts[curves->count] - curves->starts[0];
    hm_point *vertices = realloc(all->vertices, (held + more + 1) * sizeof *vertices);
    if (!vertices)
        return FAIL_MEMORY(err);
    all->vertices = vertices;
    memcpy(vertices + held, curves->vertices + curves->starts[0], more * sizeof *vertices);
    for (size_t i = 0; i < curves->count; i++) {
        all->numbered &= read_number(text_of_id(curves, i), &all->set->numbers[all->count]);
        all->starts[++all->count] = held + curves->starts[i + 1] - curves->starts[0];
    }
    all->set->units = curves->units;
    return HM_OK;
}

static hm_status refuse_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    (void)summary;
    return FAIL(err, HM_ERR_DATA, "%s is a summary, not centres; cluster finds them from it",
                ((collection *)context)->name);
}

static hm_status make_labeller(text file, hm_reader *reader, unsigned threads, collection *all,
                               hm_error *err)
{
    TRY(hm_reader_begin(reader, all->name, err));
    TRY(hm_reader_feed(reader, file.bytes, file.size, err));
    TRY(hm_reader_end(reader, err));
    TRY(hm_reader_finish(reader, err));
    if (all->count == 0)
        return FAIL(err, HM_ERR_DATA, "%s holds no centres", all->name);
    for (uint32_t i = 0; !all->numbered && i < all->count; i++)
        all->set->numbers[i] = i;
    const hm_reader_info *info = hm_reader_describe(reader);
    hm_curves centres = {.count = all->count,
                         .vertices = all->vertices,
                         .starts = all->starts,
                         .units = all->set->units};
    return hm_labeller_create(&centres, info->has_plane_origin ? &info->plane_origin : NULL,
                              threads, &all->set->labeller, err);
}

/* Of the options for the input, only the units apply to the centres. */
static hm_status parse(const cli_options *options, text file, const char *number_column,
                       centre_set *set, hm_error *err)
{
    hm_reader_options how;
    hm_reader_options_init(&how, sizeof how);
    how.force_units = options->reader.force_units;
    how.units = options->reader.units;
    how.columns[HM_COLUMN_ID] = number_column;
    how.threads = 1;
    collection all = {.name = input_name(options->centers), .set = set, .numbered = number_column};
    hm_sink sink = {.context = &all, .curves = collect, .summary = refuse_summary};
    hm_reader *reader;
    TRY(hm_reader_create(&how, &sink, &reader, err));
    hm_status status = make_labeller(file, reader, options->clusterer.threads, &all, err);
    hm_reader_destroy(reader);
    free(all.vertices);
    return status;
}

hm_status centres_load(const cli_options *options, centre_set *set, hm_error *err)
{
    static const char number_column[] = "cluster";
    input source;
    TRY(input_open(options->centers, &source, err));
    char *bytes = NULL;
    size_t size = 0;
    hm_status status = read_whole(&source, &bytes, &size, err);
    input_close(&source);
    if (status == HM_OK) {
        text file = {bytes, size};
        status = parse(options, file, number_column, set, err);
        if (status == HM_ERR_DATA || status == HM_ERR_ARGUMENT)
            status = parse(options, file, NULL, set, err);
    }
    free(bytes);
    return status;
}
