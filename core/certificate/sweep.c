/* A fixed number of walkers each search a box depth first. They work in rounds of fixed work.
 * Between rounds they share the best gain, and an idle one takes a large box from a busy one. So
 * the outcome does not depend on the threads, and memory does not grow with the boxes visited. */
#include "core/certificate/sweep.h"

#include "core/base/array.h"

#include <string.h>

#define FIRST_TURN_WORK 2e4 /* a walker's, in the first round; short, to get the others going */
#define TURN_WORK 4e5
#define TURN_GROWTH 1.3
#define KEPT_SLACK 0.5 /* of the slack stays above a gain that beats the known one */

enum { MOST_HALVINGS = 46 }; /* of one side: from the root's width to below the blur */

/* A box that was halved, on the way down to the current one. */
typedef struct {
    size_t dimension;
    double low, high;
    double bound;
    size_t blocks; /* that can gain in it */
    bool upper_first, half_waits;
} split;

typedef struct {
    _Alignas(64) hm_probe probe;
    double *box, *best_point;
    split *splits; /* the first stands for the walker's whole task */
    size_t depth;  /* 0: idle */
    bool gathered;
    double best, closed; /* the largest gain met, and the largest bound of a box left behind */
    double work;
} walker;

struct hm_sweeper {
    walker walkers[HM_SHARES];
    const hm_space *space;
    const hm_prices *prices;
    hm_pool *pool;
    hm_budget *budget;
    hm_sweep_task task;
    double turn_work;
    double *finds;
};

static size_t most_depth(const hm_space *space)
{
    return MOST_HALVINGS * space->dimensions;
}

static hm_status init_walker(walker *w, const hm_space *space, hm_error *err)
{
    w->box = HM_NEW(double, 3 * space->dimensions);
    w->splits = HM_NEW(split, most_depth(space));
    if (!w->box || !w->splits)
        return hm_out_of_memory(err);
    w->best_point = w->box + (2 * space->dimensions);
    return hm_probe_init(&w->probe, space, err);
}

hm_status hm_sweeper_create(const hm_space *space, hm_pool *pool, hm_budget *budget,
                            hm_sweeper **out, hm_error *err)
{
    hm_sweeper *sweeper = aligned_alloc(_Alignof(hm_sweeper), sizeof *sweeper);
    *out = NULL;
    if (!sweeper)
        return hm_out_of_memory(err);
    *sweeper = (hm_sweeper){.space = space, .pool = pool, .budget = budget};
    sweeper->finds = HM_NEW(double, HM_MOST_FINDS * space->dimensions);
    hm_status status = sweeper->finds ? HM_OK : hm_out_of_memory(err);
    for (size_t i = 0; status == HM_OK && i < HM_SHARES; i++)
        status = init_walker(&sweeper->walkers[i], space, err);
    if (status == HM_OK)
        *out = sweeper;
    else
        hm_sweeper_destroy(sweeper);
    return status;
}

void hm_sweeper_destroy(hm_sweeper *sweeper)
{
    if (!sweeper)
        return;
    for (size_t i = 0; i < HM_SHARES; i++) {
        free(sweeper->walkers[i].box);
        free(sweeper->walkers[i].splits);
        hm_probe_free(&sweeper->walkers[i].probe);
    }
    free(sweeper->finds);
    free(sweeper);
}

static void take_half(double *box, size_t dimensions, const split *at, bool upper)
{
    double middle = (at->low + at->high) / 2;
    box[at->dimension] = upper ? middle : at->low;
    box[dimensions + at->dimension] = upper ? at->high : middle;
}

static void undo_split(double *box, size_t dimensions, const split *at)
{
    box[at->dimension] = at->low;
    box[dimensions + at->dimension] = at->high;
}

static void move_to_next_box(walker *w, size_t dimensions)
{
    for (; w->depth > 1; w->depth--) {
        split *last = &w->splits[w->depth - 1];
        if (last->half_waits) {
            last->half_waits = false;
            take_half(w->box, dimensions, last, !last->upper_first);
            return;
        }
        undo_split(w->box, dimensions, last);
    }
    w->depth = 0;
}

/* Returns whether the walker went down into the box. */
static bool visit(const hm_sweeper *sweeper, walker *w)
{
    const hm_space *space = sweeper->space;
    const split *parent = &w->splits[w->depth - 1];
    const double *low = w->box, *high = low + space->dimensions;
    hm_probe *probe = &w->probe;
    if (hm_space_is_mirrored(space, low, high))
        return false;
    probe->count = parent->blocks;
    w->work += hm_probe_box(probe, space, low, high);
    if (probe->gain > w->best && !hm_space_is_mirrored(space, probe->middle, probe->middle)) {
        w->best = probe->gain;
        memcpy(w->best_point, probe->middle, space->dimensions * sizeof(double));
    }
    const hm_sweep_task *task = &sweeper->task;
    double enough = hm_max(task->known + task->slack, w->best + (KEPT_SLACK * task->slack));
    double bound = hm_min(probe->bound, parent->bound);
    size_t j = hm_space_widest_side(space, w->box);
    if (bound <= enough || high[j] - low[j] < HM_FRAME_BLUR || w->depth == most_depth(space)) {
        w->closed = hm_max(w->closed, bound);
        return false;
    }
    split *next = &w->splits[w->depth++];
    *next = (split){j, low[j], high[j], bound, probe->count, probe->slope[j] > 0, true};
    take_half(w->box, space->dimensions, next, next->upper_first);
    return true;
}

static void take_turn(void *context, size_t index, unsigned worker)
{
    (void)worker;
    hm_sweeper *sweeper = context;
    walker *w = &sweeper->walkers[index];
    size_t dimensions = sweeper->space->dimensions;
    w->work = 0;
    if (w->depth > 0 && !w->gathered) {
        w->work = hm_probe_gather(&w->probe, sweeper->prices, w->box, w->box + dimensions);
        w->splits[0].blocks = w->probe.count;
        w->gathered = true;
    }
    while (w->depth > 0 && w->work <= sweeper->turn_work)
        if (!visit(sweeper, w))
            move_to_next_box(w, dimensions);
}

static void begin_task(walker *w, double bound)
{
    w->splits[0] = (split){.bound = bound};
    w->depth = 1;
    w->gathered = false;
}

/* The depth of the walker's largest waiting half, or 0. */
static size_t first_waiting(const walker *w)
{
    for (size_t at = 1; at < w->depth; at++)
        if (w->splits[at].half_waits)
            return at;
    return 0;
}

static void give_work(hm_sweeper *sweeper, walker *idle)
{
    walker *giver = NULL;
    split *given = NULL;
    for (walker *w = sweeper->walkers; w < sweeper->walkers + HM_SHARES; w++) {
        size_t at = first_waiting(w);
        if (at && (!given || w->splits[at].bound > given->bound)) {
            giver = w;
            given = &w->splits[at];
        }
    }
    if (!given)
        return;
    size_t dimensions = sweeper->space->dimensions;
    memcpy(idle->box, giver->box, 2 * dimensions * sizeof(double));
    for (const split *at = &giver->splits[giver->depth - 1]; at > given; at--)
        undo_split(idle->box, dimensions, at);
    take_half(idle->box, dimensions, given, !given->upper_first);
    given->half_waits = false;
    begin_task(idle, given->bound);
}

/* Pools what the walkers met in a round, and returns their work. */
static double end_round(hm_sweeper *sweeper, hm_sweep_result *result, size_t *find_total)
{
    size_t dimensions = sweeper->space->dimensions;
    double work = 0, best_before = result->best;
    result->finished = true;
    for (walker *w = sweeper->walkers; w < sweeper->walkers + HM_SHARES; w++) {
        work += w->work;
        result->finished &= w->depth == 0;
        result->best = hm_max(result->best, w->best);
        if (w->best > best_before)
            memcpy(sweeper->finds + ((*find_total)++ % HM_MOST_FINDS * dimensions), w->best_point,
                   dimensions * sizeof(double));
    }
    for (walker *w = sweeper->walkers; w < sweeper->walkers + HM_SHARES; w++) {
        w->best = result->best;
        if (w->depth == 0)
            give_work(sweeper, w);
    }
    return work;
}

/* Over all the boxes of a walker, closed or open. */
static double walker_bound(const walker *w)
{
    if (w->depth == 0)
        return w->closed;
    size_t largest = first_waiting(w);
    return hm_max(w->closed, w->splits[largest ? largest : w->depth - 1].bound);
}

hm_sweep_result hm_sweep(hm_sweeper *sweeper, const hm_prices *prices, hm_sweep_task task)
{
    hm_sweep_result result = {.best = task.known, .finds = sweeper->finds};
    walker *first = sweeper->walkers;
    for (walker *w = first; w < first + HM_SHARES; w++) {
        w->depth = 0;
        w->closed = 0;
        w->best = task.known;
    }
    sweeper->prices = prices;
    sweeper->task = task;
    sweeper->turn_work = FIRST_TURN_WORK;
    memcpy(first->box, task.box, 2 * sweeper->space->dimensions * sizeof(double));
    if (hm_prices_narrow(prices, first->box))
        begin_task(first, INFINITY);
    size_t find_total = 0;
    for (double spent = 0; !result.finished && spent < task.allowance && !sweeper->budget->over;) {
        hm_pool_for(spent > 0 ? sweeper->pool : NULL, HM_SHARES, take_turn, sweeper);
        double work = end_round(sweeper, &result, &find_total);
        hm_budget_spend(sweeper->budget, work);
        spent += work;
        sweeper->turn_work = hm_min(sweeper->turn_work * TURN_GROWTH, TURN_WORK);
    }
    for (walker *w = first; w < first + HM_SHARES; w++)
        result.bound = hm_max(result.bound, walker_bound(w));
    result.find_count = hm_min_size(find_total, HM_MOST_FINDS);
    return result;
}
