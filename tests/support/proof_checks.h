/* Small seeded problems, and ways to attack a bound on them with the exact distance alone. */
#ifndef TESTS_SUPPORT_PROOF_CHECKS_H
#define TESTS_SUPPORT_PROOF_CHECKS_H

#include "core/base/random.h"
#include "core/certificate/certify.h"

enum { MOST_ATTACK_SEGMENTS = 6, MOST_BRUTE_FORCE_CURVES = 7 };

/* Curves of up to `vertices` vertices. As the seed varies, so do their awkward kind, and whether
 * there are points, duplicates, and weights that differ mildly or wildly. */
hm_batch awkward_set(uint64_t seed, size_t count, size_t vertices);

/* Unweighted curves of exactly that many vertices, uniform in a square. */
hm_batch scattered_set(uint64_t seed, size_t count, size_t vertices);

/* Adds pairs of copies of a route, moved by opposite vectors of length 1 to 3. No centre costs less
 * on them than the route, and this returns that cost. */
double add_translates(hm_batch *set, hm_line route, size_t pairs, hm_random *random);

/* The sum of weight * max(0, multiplier - distance^2). */
double gain_of(const hm_problem *problem, const double *multipliers, hm_line centre);

/* The largest gain that random ascents find. */
double attack_gain(const hm_problem *problem, const double *multipliers, hm_random *random);

/* The least cost that random descents find, over every partition into at most k clusters.
 * With a trim, it leaves out whole curves only. */
double brute_force_cost(const hm_problem *problem, hm_random *random);

/* The sum of weight * multiplier, less k * gain_bound and the outliers' weight * tau. */
double evidenced_bound(const hm_problem *problem, const hm_certificate *certificate);

#endif
