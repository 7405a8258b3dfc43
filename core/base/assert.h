/* Invariants, checked in the builds that set HAUSMEANS_ASSERTS and compiled away in others. */
#ifndef HM_BASE_ASSERT_H
#define HM_BASE_ASSERT_H

#ifdef HM_ASSERTS
#undef NDEBUG
#include <assert.h>
#define HM_ASSERT(condition) assert(condition)
#else
#define HM_ASSERT(condition) ((void)sizeof(!(condition)))
#endif

#endif
