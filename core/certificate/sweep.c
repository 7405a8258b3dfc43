/* A fixed number of walkers each search a box depth first. They work in rounds of fixed work, and
 * between rounds an idle one takes a large box from a busy one. So the outcome does not depend on
 * the threads, and memory does not grow with the boxes visited. */
#include "core/certificate/sweep.h"

#include "core/base/array.h"

#include <float.h>
#include <string.h>

#define FIRST_TURN_WORK 2e4 /* a walker's, in the first round; short, to get the others going */
#define TURN_WORK 4e5
#define TURN_GROWTH 1.3

#define WORTH_TRIMMING 0.95 /* a side is trimmed only to less than this share of it */
#define FRESH_LOOK 0.5      /* a box trimmed below this share is bounded again, not halved */
#define BEND_SAY 5.0        /* in the choice of the side to halve */

enum { MOST_HALVINGS = 46 }; /* of one side: from the root's width to below the blur */

/* A side that was halved or trimmed, on the way down to the current box. */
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
    double best;   /* the largest gain met in this turn */
    double closed; /* the largest bound of a box left behind */
    double work;
} walker;

struct hm_sweeper {
    walker walkers[HM_SHARES];
    const hm_space *space;
    const hm_prices *prices;
    hm_pool *pool;
    hm_budget *budget;
    hm_sweep_limits limits;
    double turn_work;
};

/* Trimming may take up half of it. */
static size_t most_depth(const hm_space *space)
{
    return 2 * MOST_HALVINGS * space->dimensions;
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
    hm_status status = HM_OK;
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

/* Cuts off the parts of the box that lie `drop` or more below the peak. Returns the share of its
 * volume that is left. */
static double trim(const hm_sweeper *sweeper, walker *w, double drop, double bound)
{
    size_t dimensions = sweeper->space->dimensions;
    double volume = 1;
    for (size_t j = 0; j < dimensions && w->depth < most_depth(sweeper->space) / 2; j++) {
        double *low = &w->box[j], *high = &w->box[dimensions + j], from = *low, to = *high;
        hm_probe_trim(&w->probe, j, drop, &from, &to);
        if (to - from >= WORTH_TRIMMING * (*high - *low))
            continue;
        volume *= (to - from) / (*high - *low);
        w->splits[w->depth++] = (split){j, *low, *high, bound, w->probe.count, false, false};
        *low = from;
        *high = to;
    }
    return volume;
}

/* The widest, but with more say for a side that many curves are held to. */
static size_t side_to_halve(const hm_space *space, const double *box, const hm_probe *probe)
{
    size_t best = 0;
    double most = -1, usual_bend = hm_max(probe->weight / (double)space->dimensions, DBL_MIN);
    for (size_t j = 0; j < space->dimensions; j++) {
        double width = box[space->dimensions + j] - box[j];
        double worth = width * width * (1 + (BEND_SAY * probe->bend[j] / usual_bend));
        if (worth > most) {
            most = worth;
            best = j;
        }
    }
    return best;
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
    double enough = sweeper->limits.enough;
    double peak = hm_probe_peak(probe, space->dimensions);
    double bound = hm_min(hm_min(peak, probe->flat_bound), parent->bound);
    if (bound <= enough || w->depth == most_depth(space)) {
        w->closed = hm_max(w->closed, bound);
        return false;
    }
    double volume = trim(sweeper, w, peak - enough, bound);
    if (volume < 1)
        w->closed = hm_max(w->closed, enough);
    if (volume < FRESH_LOOK)
        return true;
    size_t j = side_to_halve(space, w->box, probe);
    if (high[j] - low[j] < HM_FRAME_BLUR) {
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
    w->best = sweeper->limits.alarm;
    if (w->depth > 0 && !w->gathered) {
        w->work = hm_probe_gather(&w->probe, sweeper->prices, w->box, w->box + dimensions);
        w->splits[0].blocks = w->probe.count;
        w->gathered = true;
    }
    while (w->depth > 0 && w->work <= sweeper->turn_work && w->best <= sweeper->limits.alarm)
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

static void run_round(hm_sweeper *sweeper, hm_sweep_result *result)
{
    bool worth_threads = sweeper->turn_work > FIRST_TURN_WORK;
    hm_pool_for(worth_threads ? sweeper->pool : NULL, HM_SHARES, take_turn, sweeper);
    sweeper->turn_work = hm_min(sweeper->turn_work * TURN_GROWTH, TURN_WORK);
    double work = 0, best = sweeper->limits.alarm;
    result->finished = true;
    for (walker *w = sweeper->walkers; w < sweeper->walkers + HM_SHARES; w++) {
        work += w->work;
        result->finished &= w->depth == 0;
        if (w->best > best) {
            best = w->best;
            result->alarming = w->best_point;
        }
    }
    for (walker *w = sweeper->walkers; w < sweeper->walkers + HM_SHARES; w++)
        if (w->depth == 0)
            give_work(sweeper, w);
    hm_budget_spend(sweeper->budget, work);
}

/* Over all the boxes of a walker, closed or open. */
static double walker_bound(const walker *w)
{
    if (w->depth == 0)
        return w->closed;
    size_t largest = first_waiting(w);
    return hm_max(w->closed, w->splits[largest ? largest : w->depth - 1].bound);
}

void hm_sweep_begin(hm_sweeper *sweeper, const hm_prices *prices, const double *box)
{
    walker *first = sweeper->walkers;
    for (walker *w = first; w < first + HM_SHARES; w++) {
        w->depth = 0;
        w->closed = 0;
    }
    sweeper->prices = prices;
    sweeper->turn_work = FIRST_TURN_WORK;
    memcpy(first->box, box, 2 * sweeper->space->dimensions * sizeof(double));
    if (hm_prices_narrow(prices, first->box))
        begin_task(first, INFINITY);
}

hm_sweep_result hm_sweep_on(hm_sweeper *sweeper, hm_sweep_limits limits)
{
    const hm_budget *budget = sweeper->budget;
    hm_sweep_result result = {0};
    sweeper->limits = limits;
    while (!result.finished && !result.alarming && budget->spent < limits.deadline && !budget->over)
        run_round(sweeper, &result);
    for (walker *w = sweeper->walkers; w < sweeper->walkers + HM_SHARES; w++)
        result.bound = hm_max(result.bound, walker_bound(w));
    return result;
}
