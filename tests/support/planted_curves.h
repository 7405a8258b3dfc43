/* Large seeded inputs with known clusters. */
#ifndef TESTS_SUPPORT_PLANTED_CURVES_H
#define TESTS_SUPPORT_PLANTED_CURVES_H

#include "core/base/batch.h"
#include "core/base/random.h"

/* Large inputs shrink by this factor under a sanitizer or, most likely, an emulator. */
#ifndef __has_feature
#define __has_feature(name) 0 /* NOLINT(bugprone-reserved-identifier): as gcc lacks it */
#endif
#if defined(HM_X86) && !defined(__SANITIZE_ADDRESS__) && !__has_feature(address_sanitizer)
enum { SHRINK = 1 };
#else
enum { SHRINK = 10 };
#endif

/* Random walks about 640 long that start in a square of side 1000. */
hm_batch plant_routes(size_t count, size_t vertices, uint64_t seed);

/* Adds a copy of `route`, moved by about 10 and each vertex by about 3 more, in either direction.
 */
void add_noisy_copy(hm_batch *curves, hm_line route, hm_random *random);

/* Noisy copies of the routes: in random order, or route after route. */
hm_batch noisy_copies(const hm_batch *routes, size_t count, bool sorted, uint64_t seed);

void append_line(hm_batch *curves, const hm_point *points, size_t count);

#endif
