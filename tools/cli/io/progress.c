#include "io/progress.h"

#include "base/clock.h"
#include "base/messages.h"

#include <math.h>

static const double FIRST_SHOWING_SECONDS = 0.2;
static const double SHOWING_SECONDS = 0.1;
enum { PHRASE_SIZE = 128 };

progress progress_start(double total)
{
    double now = clock_seconds();
    return (progress){.start = now, .next_showing = now + FIRST_SHOWING_SECONDS, .total = total};
}

static bool is_due(progress *work, double *elapsed)
{
    double now = clock_seconds();
    if (now < work->next_showing)
        return false;
    work->next_showing = now + SHOWING_SECONDS;
    *elapsed = now - work->start;
    return true;
}

static void show_with_time_left(const progress *work, double elapsed, const char *doing)
{
    if (work->done <= 0 || work->done > work->total) {
        status_show("%s", doing);
        return;
    }
    double share = work->done / work->total;
    status_show("%s, %.0f%%, %s left", doing, floor(100 * share),
                hm_figure_duration(elapsed * (1 - share) / share).text);
}

void progress_of_reading(progress *work, uint64_t bytes, uint64_t curves)
{
    double elapsed;
    work->done += (double)bytes;
    if (!is_due(work, &elapsed))
        return;
    char doing[2 * PHRASE_SIZE];
    /* A table of points yields no curves until all of it is sorted. */
    if (curves == 0)
        snprintf(doing, sizeof doing, "reading: %s, %s/s", hm_figure_bytes(work->done).text,
                 hm_figure_bytes(work->done / elapsed).text);
    else
        snprintf(doing, sizeof doing, "reading: %s, %s curves/s, %s/s",
                 hm_figure_counted(curves, "curve").text,
                 hm_figure_amount((double)curves / elapsed).text,
                 hm_figure_bytes(work->done / elapsed).text);
    show_with_time_left(work, elapsed, doing);
}

void progress_of_writing(progress *work, uint64_t curves)
{
    double elapsed;
    work->done = (double)curves;
    if (!is_due(work, &elapsed))
        return;
    char doing[PHRASE_SIZE];
    snprintf(doing, sizeof doing, "writing: %s, %s curves/s",
             hm_figure_counted(curves, "curve").text, hm_figure_amount(work->done / elapsed).text);
    show_with_time_left(work, elapsed, doing);
}

void progress_of_solving(progress *work, double cost, double lower_bound)
{
    double elapsed;
    if (!is_due(work, &elapsed))
        return;
    hm_figure time = hm_figure_duration(floor(elapsed));
    if (!isfinite(cost))
        status_show("searching: %s", time.text);
    else if (!(lower_bound > 0))
        status_show("solving: cost %.5g, %s (Ctrl-C keeps the best)", cost, time.text);
    else
        status_show("proving: cost %.5g, bound %.5g, gap %s, %s (Ctrl-C stops)", cost, lower_bound,
                    hm_figure_percent(fmax(cost / lower_bound - 1, 0)).text, time.text);
}
