/* Linked into a copy of the command, in which the allocation numbered FAIL_ALLOCATION fails. */
#include "tests/support/failing_allocator.h"

#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void choose_allocation(void)
{
    const char *nth = getenv("FAIL_ALLOCATION");
    fail_allocation(nth ? strtol(nth, NULL, 10) : 0);
}

__attribute__((destructor)) static void tell_what_is_left(void)
{
    fprintf(stderr, "%ld\n", fail_allocation(0));
}
