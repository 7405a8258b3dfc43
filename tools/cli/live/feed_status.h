/* The status line of a live run: its rate, its open tracks and its last result. */
#ifndef CLI_FEED_STATUS_H
#define CLI_FEED_STATUS_H

#include <hausmeans.h>

/* Times are on clock_seconds. */
typedef struct {
    double rate, rate_since; /* bytes a second, smoothed */
    uint64_t bytes;          /* since then */
    double last_result;      /* 0: none yet */
    size_t routes;
} feed_status;

/* Counts `bytes` more, and shows the line if it is time. */
void feed_status_show(feed_status *status, uint64_t bytes, uint64_t curves, uint64_t open_tracks,
                      double now);

#endif
