/* What the fuzzing harnesses share. */
#ifndef TESTS_FUZZ_DRIVER_H
#define TESTS_FUZZ_DRIVER_H

#include <hausmeans.h>

/* Each harness defines this, and returns 0. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct {
    bool gave_curves;
    hm_units units;
} fuzz_outcome;

/* Reads `bytes` twice, whole and in pieces, with options that follow from the bytes. Aborts if the
 * two readings differ, if an invalid curve is delivered or if a failure comes without a message.
 * `summary` is the sink's callback of that name; it may be NULL, and its context is not for it. */
fuzz_outcome fuzz_reader(const uint8_t *bytes, size_t size,
                         hm_status (*summary)(void *context, const hm_clusterer *summary,
                                              hm_error *err));

/* Reads `bytes` in small pieces with pauses. Aborts if a failure comes without a message. */
hm_status fuzz_read_slowly(const uint8_t *bytes, size_t size, const hm_reader_options *options,
                           const hm_sink *sink);

/* The `write` of an hm_output whose context is an hm_bytes. */
hm_status fuzz_append(void *context, const void *bytes, size_t size, hm_error *err);

/* Aborts, which a fuzzer takes for a finding, unless `holds`. */
void fuzz_require(bool holds, const char *what);

#endif
