/* Block coordinate descent: one centre at a time, with a falling step length. */
#include "core/search/local/polish.h"

#include "core/base/array.h"
#include "core/search/local/descent.h"

static const hm_schedule CAREFUL = {0.04, 0.002, 16, 100, 1000};
static const hm_schedule PRECISE = {0.01, 1e-7, 16, 600, 1200};
/* Polishing goes on while a round gains this share of the cost. */
static const double POLISH_GAIN = 1e-4;
enum { ROUNDS = 20, GROUP = 16, MOST_WORKERS = 4, LEAST_CURVES_TO_SHARE = 1000 };

/* Some centres that are fitted side by side, each as if the others stood still. */
typedef struct {
    const hm_partition *partition;
    const hm_schedule *schedule;
    hm_evaluator *evaluators[MOST_WORKERS];
    uint64_t seed;
    size_t first;
    struct {
        hm_shape shape;
        bool is_better;
        uint64_t work;
    } fits[GROUP];
} group;

static void propose(void *context, size_t index, size_t worker)
{
    group *g = context;
    hm_evaluator *evaluator = g->evaluators[worker];
    evaluator->random.state = hm_mix(g->seed, g->first + index);
    uint64_t before = evaluator->work;
    g->fits[index].is_better = !hm_workers_stopped(evaluator->workers) &&
                               hm_descent_propose(g->partition, evaluator, g->first + index,
                                                  g->schedule, &g->fits[index].shape);
    g->fits[index].work = evaluator->work - before;
}

static void refit_groups(hm_partition *partition, group *g, size_t threads)
{
    hm_evaluator *evaluator = g->evaluators[0];
    for (; g->first < partition->count; g->first += GROUP) {
        size_t count = hm_min_size(partition->count - g->first, GROUP);
        g->seed = hm_random_next(&evaluator->random);
        /* The driving evaluator goes on the same, whichever centres fell to it. */
        hm_evaluator before = *evaluator;
        hm_workers_run(evaluator->workers, threads, count, propose, g);
        *evaluator = before;
        for (size_t i = 0; i < count; i++) {
            evaluator->work += g->fits[i].work;
            if (g->fits[i].is_better)
                hm_partition_place(partition, evaluator, g->first + i,
                                   hm_shape_line(&g->fits[i].shape));
        }
    }
}

/* Without memory for another evaluator, fewer threads do the same work. */
static void refit_side_by_side(hm_partition *partition, hm_evaluator *evaluator,
                               const hm_schedule *schedule)
{
    group g = {.partition = partition, .schedule = schedule, .evaluators = {evaluator}};
    hm_evaluator others[MOST_WORKERS] = {0};
    size_t threads = 1, wanted = hm_min_size(hm_pool_size(evaluator->workers->pool), MOST_WORKERS);
    for (; threads < wanted; threads++) {
        g.evaluators[threads] = &others[threads];
        if (hm_evaluator_init(&others[threads], evaluator->set, evaluator->workers, false, NULL) !=
            HM_OK)
            break;
    }
    refit_groups(partition, &g, threads);
    for (size_t worker = 1; worker < wanted; worker++)
        hm_evaluator_free(&others[worker]);
}

/* Centres that contend for curves must each see where the last one went. */
static void refit_all(hm_partition *partition, hm_evaluator *evaluator, const hm_schedule *schedule)
{
    if (partition->set->count >= LEAST_CURVES_TO_SHARE && hm_partition_is_separated(partition)) {
        refit_side_by_side(partition, evaluator, schedule);
        return;
    }
    for (size_t j = 0; j < partition->count && !hm_workers_stopped(evaluator->workers); j++)
        hm_descent_refit(partition, evaluator, j, schedule);
}

void hm_polish(hm_partition *partition, hm_evaluator *evaluator, double allowance)
{
    double end = (double)evaluator->work + allowance;
    const hm_schedule *schedule = &CAREFUL;
    for (int round = 0; round < ROUNDS && (double)evaluator->work < end; round++) {
        /* An idle twin would hold a centre back, by taking its curves at every step uphill. */
        hm_descent_drop_idle(partition, evaluator);
        double before = partition->cost;
        refit_all(partition, evaluator, schedule);
        if (partition->cost < before * (1 - POLISH_GAIN))
            continue;
        if (schedule == &PRECISE)
            return;
        schedule = &PRECISE;
    }
}
