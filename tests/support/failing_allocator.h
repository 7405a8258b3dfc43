/* The linker routes the project's allocations through here, so that one of them can fail. */
#ifndef TESTS_SUPPORT_FAILING_ALLOCATOR_H
#define TESTS_SUPPORT_FAILING_ALLOCATOR_H

/* Makes the `nth` allocation from now fail, or with 0, none. Gives the count that was left of the
 * choice before, which is 0 or less if that has failed. */
long fail_allocation(long nth);

#endif
