#include "live/feed_status.h"

#include "base/messages.h"

#include <math.h>

static const double SHOWING_SECONDS = 0.25, RATE_SECONDS = 5;
enum { PHRASE_SIZE = 160 };

void feed_status_show(feed_status *status, uint64_t bytes, uint64_t curves, uint64_t open_tracks,
                      double now)
{
    status->bytes += bytes;
    double elapsed = now - status->rate_since;
    if (elapsed < SHOWING_SECONDS)
        return;
    double rate = (double)status->bytes / elapsed;
    status->rate =
        status->rate > 0 ? rate + (status->rate - rate) * exp(-elapsed / RATE_SECONDS) : rate;
    status->rate_since = now;
    status->bytes = 0;
    char result[PHRASE_SIZE] = "no result yet";
    if (status->last_result > 0)
        snprintf(result, sizeof result, "last result %s ago, %s",
                 hm_figure_duration(floor(now - status->last_result)).text,
                 hm_figure_counted(status->routes, "route").text);
    status_show("%s/s, %s, %s; %s", hm_figure_bytes(round(status->rate)).text,
                hm_figure_counted(open_tracks, "open track").text,
                hm_figure_counted(curves, "curve").text, result);
}
