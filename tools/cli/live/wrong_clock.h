/* Frees a window or half-life from a time that one sender had set far ahead. */
#ifndef CLI_WRONG_CLOCK_H
#define CLI_WRONG_CLOCK_H

#include "base/failure.h"

/* The feed's clock has gone back to `time`. The clusterer follows if its own time is one sender's,
 * or has not come yet. Otherwise the feed is only giving older data, and nothing changes. */
hm_status wrong_clock_mend(hm_clusterer *clusterer, double time, hm_error *err);

/* Seconds since 1970. */
double wall_seconds(void);

#endif
