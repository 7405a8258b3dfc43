/* Keeps a harness in its own format, which the reader would otherwise recognise from any bytes. */
#ifndef TESTS_FUZZ_PREFIXED_H
#define TESTS_FUZZ_PREFIXED_H

#include "tests/fuzz/driver.h"

/* fuzz_reader on `start` followed by `bytes`. */
void fuzz_reader_after(const char *start, size_t start_size, const uint8_t *bytes, size_t size);

#endif
