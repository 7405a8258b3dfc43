/* Reads a small table through the reader, and says what came of it in a line of text. */
#ifndef TESTS_SUPPORT_TABLE_READING_H
#define TESTS_SUPPORT_TABLE_READING_H

#include "core/base/array.h"
#include "hausmeans/reader.h"
#include "tests/support/suite.h"

/* Curves are written "id*weight@time: x y, x y", with only the parts that they have, and joined by
 * " | ". A time is left out unless the case's own text has an @. "deg " leads curves in degrees. */
typedef struct {
    const char *input;
    const char *curves;  /* NULL: the reading fails */
    const char *message; /* part of the failure or of a warning; NULL: there is no warning */
    const char *options; /* such as "x=3 y=4 skip-bad" */
} table_case;

/* Checks each case whole, and a byte at a time. */
void assert_table_cases(const table_case *cases, size_t count);

#define ASSERT_TABLE_CASES(cases) assert_table_cases(cases, HM_COUNT_OF(cases))

/* A job for assert_survives_failed_allocations, whose context is the input. */
hm_status read_table_job(void *input, hm_error *err);

#endif
