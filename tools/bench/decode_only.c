/* Reads standard input on one thread and drops the curves: the limit on any rate of intake. */
#include <hausmeans.h>

#include <stdio.h>
#include <stdlib.h>

enum { CHUNK_BYTES = 1 << 18 };

static hm_status drop(void *context, const hm_curves *curves, hm_error *err)
{
    (void)context;
    (void)curves;
    (void)err;
    return HM_OK;
}

static hm_status read_input(hm_reader *reader, hm_error *err)
{
    static char chunk[CHUNK_BYTES];
    hm_status status = hm_reader_begin(reader, "standard input", err);
    for (size_t size; status == HM_OK && (size = fread(chunk, 1, sizeof chunk, stdin)) > 0;)
        status = hm_reader_feed(reader, chunk, size, err);
    if (status == HM_OK)
        status = hm_reader_end(reader, err);
    return status == HM_OK ? hm_reader_finish(reader, err) : status;
}

int main(void)
{
    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.threads = 1;
    hm_error err;
    hm_reader *reader = NULL;
    hm_status status = hm_reader_create(&options, &(hm_sink){.curves = drop}, &reader, &err);
    if (status == HM_OK)
        status = read_input(reader, &err);
    if (status != HM_OK)
        fprintf(stderr, "%s\n", err.message);
    hm_reader_destroy(reader);
    return status == HM_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
