/* Runs a reader or a writer on memory, and records all that came of it. */
#ifndef TESTS_SUPPORT_TRANSCRIPT_H
#define TESTS_SUPPORT_TRANSCRIPT_H

#include "core/base/batch.h"
#include "hausmeans/reader.h"
#include "hausmeans/writer.h"

/* Release with transcript_free. */
typedef struct {
    hm_batch curves;
    hm_error error; /* its status is HM_OK if all went well */
    uint64_t skipped, set_aside, dropped[HM_DROP_SLOTS];
    char notes[2048], crs[32];
    bool has_plane;
    hm_point plane;
} transcript;

/* A row of a table of cases: the expected curves, or words of the expected message. */
typedef struct {
    const char *input, *outcome;
} example;

/* `start`, then `piece` many times, then `end`. The caller frees it. */
hm_bytes repeated(const char *start, const char *piece, size_t times, const char *end);

/* The defaults, on one thread. */
hm_reader_options transcript_options(void);

/* Begins an input, feeds it `piece` bytes at a time and ends it. */
hm_status read_input(hm_reader *reader, const char *name, hm_text input, size_t piece,
                     hm_error *err);
hm_status read_and_finish(hm_reader *reader, const char *name, hm_text input, size_t piece,
                          hm_error *err);

/* Feeds `input`, which is named "in", `piece` bytes at a time. `options` may be NULL. */
transcript transcribe(hm_text input, const hm_reader_options *options, size_t piece);

/* A sink that appends to `to`. */
hm_sink transcript_sink(transcript *to);

void transcript_free(transcript *read);

/* Appends all of a writer's output to `out`, adding `piece` curves at a time. */
hm_status write_curves(hm_format format, const hm_curves *curves, unsigned threads, size_t piece,
                       hm_bytes *out, hm_error *err);

hm_output output_to_bytes(hm_bytes *out);

static inline hm_text text_of_bytes(const hm_bytes *bytes)
{
    return (hm_text){bytes->data, bytes->size};
}

/* Whether `start` is the first curves of `all`, bit for bit. */
bool curves_begin(const hm_batch *all, const hm_batch *start);

/* How many curves of `some` are, bit for bit, none of `all`. */
size_t curves_missing(const hm_batch *all, const hm_batch *some);

/* `expected` is the units and then each curve, as in "degrees: a*2@60(0 0,1 1) (5 5)" for an id, a
 * weight and a time. */
void assert_curves_are(const hm_batch *batch, const char *expected);

/* Asserts that `input` reads as `expected`, whole and a byte at a time. */
void assert_reads_as(hm_text input, const hm_reader_options *options, const char *expected);

/* Asserts HM_ERR_DATA with `words` in its message, whole and a byte at a time. */
void assert_is_refused(hm_text input, const hm_reader_options *options, const char *words);

/* Asserts that reading succeeds with `words` among the notes, and `skipped` records skipped. */
void assert_is_noted(hm_text input, const hm_reader_options *options, const char *words,
                     uint64_t skipped);

/* A job for assert_survives_failed_allocations that reads the hm_text at `context`. */
hm_status read_in_pieces(void *context, hm_error *err);

#endif
