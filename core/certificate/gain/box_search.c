/* Depth-first spatial branch and bound, with box contraction and work stealing. A fixed number of
 * stacks advance in rounds of fixed work, and between rounds an idle one takes a large box from a
 * busy one. So the outcome does not depend on the threads, nor memory on the boxes visited. */
#include "core/certificate/gain/box_search.h"

#include "core/base/array.h"

#include <float.h>
#include <string.h>

#define FIRST_TURN_WORK 2e4 /* a stack's, in the first round; short, to get the others going */
#define TURN_WORK 4e5
#define TURN_GROWTH 1.3

#define WORTH_CONTRACTING 0.95 /* a side is contracted only to less than this share of it */
#define REBOUND_VOLUME 0.5     /* a box contracted below this share is bounded again, not halved */
#define CURVATURE_WEIGHT 5.0   /* in the choice of the side to halve */

enum { MOST_HALVINGS = 46 }; /* of one side: from the root's width to below the rounding margin */

/* A side that was halved or contracted, on the way down to the current box. */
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
    split *splits; /* the first stands for the stack's whole task */
    size_t depth;  /* 0: idle */
    bool gathered;
    double best;   /* the largest gain met in this turn */
    double closed; /* the largest bound of a box left behind */
    double work;
} branch_stack;

struct hm_box_search {
    branch_stack stacks[HM_PARALLEL_TASKS];
    const hm_space *space;
    const hm_multipliers *prepared;
    hm_pool *pool;
    hm_budget *budget;
    hm_box_limits limits;
    double turn_work;
};

/* Contraction may take up half of it. */
static size_t most_depth(const hm_space *space)
{
    return 2 * MOST_HALVINGS * space->dimensions;
}

static hm_status init_stack(branch_stack *w, const hm_space *space, hm_error *err)
{
    w->box = HM_NEW(double, 3 * space->dimensions);
    w->splits = HM_NEW(split, most_depth(space));
    if (!w->box || !w->splits)
        return hm_out_of_memory(err);
    w->best_point = w->box + (2 * space->dimensions);
    return hm_probe_init(&w->probe, space, err);
}

hm_status hm_box_search_create(const hm_space *space, hm_pool *pool, hm_budget *budget,
                               hm_box_search **out, hm_error *err)
{
    hm_box_search *search = aligned_alloc(_Alignof(hm_box_search), sizeof *search);
    *out = NULL;
    if (!search)
        return hm_out_of_memory(err);
    *search = (hm_box_search){.space = space, .pool = pool, .budget = budget};
    hm_status status = HM_OK;
    for (size_t i = 0; status == HM_OK && i < HM_PARALLEL_TASKS; i++)
        status = init_stack(&search->stacks[i], space, err);
    if (status == HM_OK)
        *out = search;
    else
        hm_box_search_destroy(search);
    return status;
}

void hm_box_search_destroy(hm_box_search *search)
{
    if (!search)
        return;
    for (size_t i = 0; i < HM_PARALLEL_TASKS; i++) {
        free(search->stacks[i].box);
        free(search->stacks[i].splits);
        hm_probe_free(&search->stacks[i].probe);
    }
    free(search);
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

static void move_to_next_box(branch_stack *w, size_t dimensions)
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
static double contract(const hm_box_search *search, branch_stack *w, double drop, double bound)
{
    size_t dimensions = search->space->dimensions;
    double volume = 1;
    for (size_t j = 0; j < dimensions && w->depth < most_depth(search->space) / 2; j++) {
        double *low = &w->box[j], *high = &w->box[dimensions + j], from = *low, to = *high;
        hm_probe_contract(&w->probe, j, drop, &from, &to);
        if (to - from >= WORTH_CONTRACTING * (*high - *low))
            continue;
        volume *= (to - from) / (*high - *low);
        w->splits[w->depth++] = (split){j, *low, *high, bound, w->probe.count, false, false};
        *low = from;
        *high = to;
    }
    return volume;
}

/* The widest, but with more weight for a side that many curves are held to. */
static size_t side_to_halve(const hm_space *space, const double *box, const hm_probe *probe)
{
    size_t best = 0;
    double most = -1, mean_curvature = hm_max(probe->weight / (double)space->dimensions, DBL_MIN);
    for (size_t j = 0; j < space->dimensions; j++) {
        double width = box[space->dimensions + j] - box[j];
        double worth =
            width * width * (1 + (CURVATURE_WEIGHT * probe->curvature[j] / mean_curvature));
        if (worth > most) {
            most = worth;
            best = j;
        }
    }
    return best;
}

/* Returns whether the stack went down into the box. */
static bool visit(const hm_box_search *search, branch_stack *w)
{
    const hm_space *space = search->space;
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
    double threshold = search->limits.threshold;
    double peak = hm_probe_peak(probe, space->dimensions);
    double bound = hm_min(hm_min(peak, probe->constant_bound), parent->bound);
    if (bound <= threshold || w->depth == most_depth(space)) {
        w->closed = hm_max(w->closed, bound);
        return false;
    }
    double volume = contract(search, w, peak - threshold, bound);
    if (volume < 1)
        w->closed = hm_max(w->closed, threshold);
    if (volume < REBOUND_VOLUME)
        return true;
    size_t j = side_to_halve(space, w->box, probe);
    if (high[j] - low[j] < HM_ROUNDING_MARGIN) {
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
    hm_box_search *search = context;
    branch_stack *w = &search->stacks[index];
    size_t dimensions = search->space->dimensions;
    w->work = 0;
    w->best = search->limits.violation;
    if (w->depth > 0 && !w->gathered) {
        w->work = hm_probe_gather(&w->probe, search->prepared, w->box, w->box + dimensions);
        w->splits[0].blocks = w->probe.count;
        w->gathered = true;
    }
    while (w->depth > 0 && w->work <= search->turn_work && w->best <= search->limits.violation)
        if (!visit(search, w))
            move_to_next_box(w, dimensions);
}

static void begin_task(branch_stack *w, double bound)
{
    w->splits[0] = (split){.bound = bound};
    w->depth = 1;
    w->gathered = false;
}

/* The depth of the stack's largest waiting half, or 0. */
static size_t first_waiting(const branch_stack *w)
{
    for (size_t at = 1; at < w->depth; at++)
        if (w->splits[at].half_waits)
            return at;
    return 0;
}

static void steal_work(hm_box_search *search, branch_stack *idle)
{
    branch_stack *donor = NULL;
    split *given = NULL;
    for (branch_stack *w = search->stacks; w < search->stacks + HM_PARALLEL_TASKS; w++) {
        size_t at = first_waiting(w);
        if (at && (!given || w->splits[at].bound > given->bound)) {
            donor = w;
            given = &w->splits[at];
        }
    }
    if (!given)
        return;
    size_t dimensions = search->space->dimensions;
    memcpy(idle->box, donor->box, 2 * dimensions * sizeof(double));
    for (const split *at = &donor->splits[donor->depth - 1]; at > given; at--)
        undo_split(idle->box, dimensions, at);
    take_half(idle->box, dimensions, given, !given->upper_first);
    given->half_waits = false;
    begin_task(idle, given->bound);
}

static void run_round(hm_box_search *search, hm_box_result *result)
{
    bool worth_threads = search->turn_work > FIRST_TURN_WORK;
    hm_pool_for(worth_threads ? search->pool : NULL, HM_PARALLEL_TASKS, take_turn, search);
    search->turn_work = hm_min(search->turn_work * TURN_GROWTH, TURN_WORK);
    double work = 0, best = search->limits.violation;
    result->finished = true;
    for (branch_stack *w = search->stacks; w < search->stacks + HM_PARALLEL_TASKS; w++) {
        work += w->work;
        result->finished &= w->depth == 0;
        if (w->best > best) {
            best = w->best;
            result->violator = w->best_point;
        }
    }
    for (branch_stack *w = search->stacks; w < search->stacks + HM_PARALLEL_TASKS; w++)
        if (w->depth == 0)
            steal_work(search, w);
    hm_budget_spend(search->budget, work);
}

/* Over all the boxes of a stack, closed or open. */
static double stack_bound(const branch_stack *w)
{
    if (w->depth == 0)
        return w->closed;
    size_t largest = first_waiting(w);
    return hm_max(w->closed, w->splits[largest ? largest : w->depth - 1].bound);
}

void hm_box_search_begin(hm_box_search *search, const hm_multipliers *prepared, const double *box)
{
    branch_stack *first = search->stacks;
    for (branch_stack *w = first; w < first + HM_PARALLEL_TASKS; w++) {
        w->depth = 0;
        w->closed = 0;
    }
    search->prepared = prepared;
    search->turn_work = FIRST_TURN_WORK;
    memcpy(first->box, box, 2 * search->space->dimensions * sizeof(double));
    if (hm_multipliers_narrow(prepared, first->box))
        begin_task(first, INFINITY);
}

hm_box_result hm_box_search_resume(hm_box_search *search, hm_box_limits limits)
{
    const hm_budget *budget = search->budget;
    hm_box_result result = {0};
    search->limits = limits;
    while (!result.finished && !result.violator && budget->spent < limits.deadline && !budget->over)
        run_round(search, &result);
    for (branch_stack *w = search->stacks; w < search->stacks + HM_PARALLEL_TASKS; w++)
        result.bound = hm_max(result.bound, stack_bound(w));
    return result;
}
