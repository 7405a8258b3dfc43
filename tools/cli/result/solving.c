#include "result/solving.h"

#include "base/messages.h"
#include "base/signals.h"
#include "io/progress.h"

typedef struct {
    progress progress;
    bool stopped_before; /* the signal ended the input, and this solve is the answer to it */
} solve_watch;

static bool keep_solving(void *context, double cost, double lower_bound)
{
    solve_watch *watch = context;
    progress_of_solving(&watch->progress, cost, lower_bound);
    return watch->stopped_before || !signals_stop_requested();
}

hm_status solve_in_view(const hm_clusterer *clusterer, const hm_solve_options *options,
                        hm_result **out, hm_error *err)
{
    solve_watch watch = {progress_start(0), signals_stop_requested()};
    hm_solve_options watched = *options;
    watched.progress = keep_solving;
    watched.context = &watch;
    signals_defer_stop();
    hm_status status = hm_clusterer_solve(clusterer, &watched, out, err);
    status_erase();
    return status;
}
