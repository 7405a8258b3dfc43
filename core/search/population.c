/* Multi-start local search with successive halving, and crossover between the candidates. */
#include "core/search/population.h"

#include "core/base/scalar.h"
#include "core/search/local/descent.h"
#include "core/search/local/moves.h"

#include <float.h>

/* The work at effort 1, and the number of candidates that suits it. */
static const double FULL_WORK = 2.6e8;
static const double FULL_POPULATION = 10;
/* A small problem needs less: the work of so many first descents, and more for each vertex. */
static const double AMPLE_DESCENTS = 40;
static const double AMPLE_DESCENTS_PER_VERTEX = 10;
/* Each segment brings more local optima. So much work for each is hardly a wait, so a very small
 * problem gets it, up to so many times what is ample. */
static const double BRIEF_WORK_PER_SEGMENT = 3e7;
static const double BRIEF_FACTOR = 6;
/* A large problem gets the work of so many descents, up to so many times the full work. */
static const double FEWEST_DESCENTS = 20;
static const double LARGE_FACTOR = 4;
/* Under a deadline, a problem is exhausted after this many times its ample work. */
static const double EXHAUSTION = 150;
static const double TIME_SHARE = 0.95; /* the rest is for the polish */
/* The most of the budget for first descents, and the share for the last two candidates. */
static const double INITIAL_SHARE = 0.12;
static const double FINAL_SHARE = 0.2;
static const double ROUNDS = 40;
/* The search has converged once it has not gained this share of the cost for a share of its budget,
 * and a second candidate has got as far. Where clusters are separated, it is enough that half of
 * the candidates come close. */
static const double WORTHWHILE_GAIN = 1e-3;
static const double CLOSE = 3e-3;
static const double PATIENCE = 0.2;

enum {
    FINALISTS = 2,
    SEEDING_DRAWS = 3,
    MOST_CANDIDATES = 96,
    POPULATION_BYTES = 4 << 20,
    WORKER_BYTES = 3 << 20
};

typedef struct {
    hm_partition partition;
    uint64_t work; /* in the last round */
} candidate;

typedef struct {
    const hm_problem *problem;
    const hm_workset *set;
    hm_workers *workers;
    const hm_batch *start;
    hm_move_space spaces[HM_MOST_WORKERS];
    size_t threads;
    candidate candidates[MOST_CANDIDATES]; /* best first between rounds */
    hm_batch donors[MOST_CANDIDATES];      /* their centres as the round began */
    size_t count, first_new;
    uint64_t round;
    double work, budget, round_work;
    hm_effort effort;
    double start_time;
} population;

static hm_move_space *begin_turn(population *p, size_t index, size_t worker)
{
    hm_move_space *space = &p->spaces[worker];
    space->evaluator.random.state = hm_mix(hm_mix(p->problem->seed, p->round), index);
    space->evaluator.work = 0;
    return space;
}

static void initialise(void *context, size_t index, size_t worker)
{
    population *p = context;
    index += p->first_new;
    hm_evaluator *evaluator = &begin_turn(p, index, worker)->evaluator;
    hm_partition *partition = &p->candidates[index].partition;
    if (index > 0 && hm_workers_stopped(p->workers))
        return;
    if (index == 0 || !p->effort.starts_afresh)
        hm_descent_add_given(partition, evaluator, p->start);
    hm_descend(partition, evaluator, p->problem->k, SEEDING_DRAWS);
    p->candidates[index].work = evaluator->work;
}

static void improve(void *context, size_t index, size_t worker)
{
    population *p = context;
    hm_move_space *space = begin_turn(p, index, worker);
    hm_evaluator *evaluator = &space->evaluator;
    hm_partition *partition = &p->candidates[index].partition;
    double turn = p->round_work / (double)p->count;
    while ((double)evaluator->work < turn && partition->cost > 0 &&
           !hm_workers_stopped(p->workers)) {
        size_t other = (index + 1 + hm_random_below(&evaluator->random, p->count - 1)) % p->count;
        hm_move(partition, space, &p->donors[other]);
    }
    p->candidates[index].work = evaluator->work;
}

/* Counts the round's work and puts the candidates in order, keeping that of equals. */
static void end_round(population *p)
{
    for (size_t i = 0; i < p->count; i++) {
        candidate moved = p->candidates[i];
        p->work += (double)moved.work;
        moved.work = 0;
        size_t at = i;
        for (; at > 0 && moved.partition.cost < p->candidates[at - 1].partition.cost; at--)
            p->candidates[at] = p->candidates[at - 1];
        p->candidates[at] = moved;
    }
    p->round++;
    p->workers->cost = p->candidates[0].partition.cost * p->set->cost_unit;
    hm_workers_poll(p->workers);
}

static hm_status add_candidates(population *p, size_t count, hm_error *err)
{
    p->first_new = p->count;
    for (; p->count < count; p->count++)
        HM_TRY(
            hm_partition_init(&p->candidates[p->count].partition, p->set, p->problem->k + 1, err));
    hm_workers_run(p->workers, p->threads, p->count - p->first_new, initialise, p);
    end_round(p);
    return HM_OK;
}

static hm_status prepare_workers(population *p, hm_error *err)
{
    size_t capacity = p->problem->k + 1;
    size_t affordable = hm_max_size(WORKER_BYTES / (3 * hm_partition_bytes(p->set, capacity)), 2);
    p->threads =
        hm_min_size(hm_min_size(hm_pool_size(p->workers->pool), HM_MOST_WORKERS), affordable);
    for (size_t worker = 0; worker < p->threads; worker++) {
        HM_TRY(
            hm_evaluator_init(&p->spaces[worker].evaluator, p->set, p->workers, worker == 0, err));
        HM_TRY(hm_partition_init(&p->spaces[worker].trial, p->set, capacity, err));
    }
    return HM_OK;
}

static double work_at_full_effort(double descent, double ample, size_t segments)
{
    double most = hm_clamp(FEWEST_DESCENTS * descent, FULL_WORK, LARGE_FACTOR * FULL_WORK);
    return hm_clamp(ample, hm_min(BRIEF_FACTOR * ample, BRIEF_WORK_PER_SEGMENT * (double)segments),
                    most);
}

/* Sets the budget from the work of a first descent, and gives the number of candidates. */
static size_t plan(population *p)
{
    double descent = p->work / (double)p->count;
    double ample =
        descent * (AMPLE_DESCENTS + AMPLE_DESCENTS_PER_VERTEX * (double)p->set->centre_vertices);
    double expected = p->budget =
        p->effort.work * work_at_full_effort(descent, ample, p->set->centre_vertices - 1);
    if (hm_watch_is_timed(p->workers->watch)) {
        double spent = hm_max(hm_clock() - p->start_time, DBL_MIN);
        p->budget = EXHAUSTION * ample;
        expected =
            hm_min(p->budget, p->work * (p->workers->watch->deadline - p->start_time) / spent);
    }
    p->round_work = hm_min(expected, LARGE_FACTOR * FULL_WORK) / ROUNDS;
    if (!p->effort.starts_afresh)
        return FINALISTS;
    double wanted = hm_min(INITIAL_SHARE * expected / descent,
                           FULL_POPULATION * sqrt(hm_max(expected / FULL_WORK, 1)));
    size_t affordable = POPULATION_BYTES / (2 * hm_partition_bytes(p->set, p->problem->k + 1));
    size_t count = hm_min_size((size_t)hm_clamp(wanted, 0, MOST_CANDIDATES), affordable);
    return hm_max_size(count - count % 2, FINALISTS);
}

/* The share of the budget or the time that is spent. */
static double progress(const population *p)
{
    double share = p->work / p->budget;
    if (!hm_watch_is_timed(p->workers->watch))
        return share;
    double seconds = TIME_SHARE * (p->workers->watch->deadline - p->start_time);
    return hm_max(share, (hm_clock() - p->start_time) / seconds);
}

/* The leader takes over the better centres of the candidates from `first` on. */
static void absorb(population *p, size_t first)
{
    hm_move_space *space = begin_turn(p, MOST_CANDIDATES, 0);
    for (size_t i = first; i < p->count; i++)
        hm_move_recombine(&p->candidates[0].partition, space, &p->candidates[i].partition);
    p->work += (double)space->evaluator.work;
}

/* The finalists exchange their better centres and go on from the same solution. */
static void recombine(population *p)
{
    absorb(p, 1);
    for (size_t i = 1; i < p->count; i++)
        hm_partition_copy(&p->candidates[i].partition, &p->candidates[0].partition);
}

static hm_status run_round(population *p, hm_error *err)
{
    for (size_t i = 0; i < p->count; i++)
        HM_TRY(hm_partition_export(&p->candidates[i].partition, &p->donors[i], err));
    hm_workers_run(p->workers, p->threads, p->count, improve, p);
    end_round(p);
    return HM_OK;
}

/* `stalled` is the work since the last worthwhile gain. */
static bool has_converged(const population *p, double stalled)
{
    if (hm_watch_is_timed(p->workers->watch) || stalled <= PATIENCE * p->budget)
        return false;
    const hm_partition *leader = &p->candidates[0].partition;
    double second = p->candidates[1].partition.cost,
           middle = p->candidates[p->count / 2].partition.cost;
    return second * (1 - WORTHWHILE_GAIN) <= leader->cost ||
           (middle * (1 - CLOSE) <= leader->cost && hm_partition_is_separated(leader));
}

static hm_status run_rounds(population *p, hm_error *err)
{
    const hm_partition *leader = &p->candidates[0].partition;
    double size = (double)p->count, cost_at_gain = leader->cost, work_at_gain = p->work;
    while (progress(p) < 1 && leader->cost > 0 && !hm_workers_stopped(p->workers)) {
        /* The population shrinks geometrically, and stays even to share out well among threads. */
        double left = hm_max(1 - progress(p) / (1 - FINAL_SHARE), 0);
        size_t kept = hm_min_size(p->count, FINALISTS * (size_t)ceil(pow(size / FINALISTS, left)));
        absorb(p, kept);
        p->count = kept;
        HM_TRY(run_round(p, err));
        if (left == 0 || !p->effort.starts_afresh)
            recombine(p);
        if (leader->cost < cost_at_gain * (1 - WORTHWHILE_GAIN)) {
            cost_at_gain = leader->cost;
            work_at_gain = p->work;
        } else if (has_converged(p, p->work - work_at_gain)) {
            recombine(p);
            break;
        }
    }
    return HM_OK;
}

static hm_status run(population *p, hm_error *err)
{
    HM_TRY(prepare_workers(p, err));
    HM_TRY(add_candidates(p, FINALISTS, err));
    if (hm_workers_stopped(p->workers))
        return HM_OK;
    HM_TRY(add_candidates(p, plan(p), err));
    return run_rounds(p, err);
}

hm_status hm_population_search(const hm_problem *problem, const hm_workset *set, hm_effort effort,
                               hm_workers *workers, hm_batch *centres, double *cost, hm_error *err)
{
    population p = {.problem = problem,
                    .set = set,
                    .workers = workers,
                    .start = centres,
                    .effort = effort,
                    .start_time = hm_clock()};
    hm_status status = run(&p, err);
    *cost = p.candidates[0].partition.cost;
    if (status == HM_OK)
        status = hm_partition_export(&p.candidates[0].partition, centres, err);
    for (size_t i = 0; i < MOST_CANDIDATES; i++) {
        hm_partition_free(&p.candidates[i].partition);
        hm_batch_free(&p.donors[i]);
    }
    for (size_t worker = 0; worker < HM_MOST_WORKERS; worker++) {
        hm_evaluator_free(&p.spaces[worker].evaluator);
        hm_partition_free(&p.spaces[worker].trial);
    }
    return status;
}
