#include "core/search/tournament.h"

#include "core/geometry/point.h"
#include "core/search/descent.h"
#include "core/search/moves.h"

/* The work at effort 1. A small problem gets no more than so many first descents would take. */
static const double FULL_WORK = 1.2e9;
static const double DESCENTS_PER_VERTEX = 60;
/* Used only to size the field when a deadline replaces the budget. */
static const double WORK_PER_SECOND = 5e8;
static const double FOUNDING_SHARE = 0.12;
static const double FINAL_SHARE = 0.2;
static const double ROUNDS = 40;
static const double FINALISTS = 2;
static const double SEEDING_DRAWS = 3;
static const double FOUNDING_ROUNDS = 6;
/* The search ends early when all entrants are this close, and a round gains no more either. */
static const double AGREEMENT = 1e-3;
static const double FIELD = 24;
enum { FOUNDERS = 2, MOST_ENTRANTS = 96, FIELD_BYTES = 4 << 20, SEAT_BYTES = 3 << 20 };

typedef struct {
    hm_partition partition;
    uint64_t work; /* in the last round */
} entrant;

typedef struct {
    const hm_problem *problem;
    const hm_workset *set;
    hm_crew *crew;
    const hm_batch *start;
    hm_mover movers[HM_MOST_SEATS];
    size_t seats;
    entrant entrants[MOST_ENTRANTS]; /* best first between rounds */
    hm_batch donors[MOST_ENTRANTS];  /* their centres as the round began */
    size_t count, first_new;
    uint64_t round;
    double work, budget, turn; /* `turn` is one entrant's work in a round */
    double start_time;
} tournament;

static hm_mover *begin_turn(tournament *t, size_t index, size_t seat)
{
    hm_mover *mover = &t->movers[seat];
    mover->gauge.random.state = hm_mix(hm_mix(t->problem->seed, t->round), index);
    mover->gauge.work = 0;
    return mover;
}

static void found(void *context, size_t index, size_t seat)
{
    tournament *t = context;
    index += t->first_new;
    hm_gauge *gauge = &begin_turn(t, index, seat)->gauge;
    hm_partition *partition = &t->entrants[index].partition;
    if (index == 0)
        hm_descent_adopt(partition, gauge, t->start);
    else if (hm_crew_stopped(t->crew))
        return;
    hm_descent_complete(partition, gauge, t->problem->k, (size_t)SEEDING_DRAWS);
    for (int round = 0; round < FOUNDING_ROUNDS && hm_descent_settle(partition, gauge); round++)
        hm_descent_complete(partition, gauge, t->problem->k, 1);
    t->entrants[index].work = gauge->work;
}

static void improve(void *context, size_t index, size_t seat)
{
    tournament *t = context;
    hm_mover *mover = begin_turn(t, index, seat);
    hm_gauge *gauge = &mover->gauge;
    hm_partition *partition = &t->entrants[index].partition;
    while ((double)gauge->work < t->turn && partition->cost > 0 && !hm_crew_stopped(t->crew)) {
        size_t other = (index + 1 + hm_random_below(&gauge->random, t->count - 1)) % t->count;
        hm_move(partition, mover, &t->donors[other]);
    }
    t->entrants[index].work = gauge->work;
}

/* Counts the round's work and puts the entrants in order, keeping that of equals. */
static void end_round(tournament *t)
{
    for (size_t i = 0; i < t->count; i++) {
        entrant moved = t->entrants[i];
        t->work += (double)moved.work;
        moved.work = 0;
        size_t at = i;
        for (; at > 0 && moved.partition.cost < t->entrants[at - 1].partition.cost; at--)
            t->entrants[at] = t->entrants[at - 1];
        t->entrants[at] = moved;
    }
    t->round++;
    t->crew->cost = t->entrants[0].partition.cost * t->set->cost_unit;
    hm_crew_poll(t->crew);
}

static hm_status admit(tournament *t, size_t count, hm_error *err)
{
    t->first_new = t->count;
    for (; t->count < count; t->count++)
        HM_TRY(hm_partition_init(&t->entrants[t->count].partition, t->set, t->problem->k + 1, err));
    hm_crew_run(t->crew, t->seats, t->count - t->first_new, found, t);
    end_round(t);
    return HM_OK;
}

static hm_status take_seats(tournament *t, size_t most, hm_error *err)
{
    size_t capacity = t->problem->k + 1;
    size_t affordable = hm_max_size(SEAT_BYTES / (3 * hm_partition_bytes(t->set, capacity)), 2);
    t->seats = hm_min_size(hm_min_size(hm_pool_size(t->crew->pool), most), affordable);
    for (size_t seat = 0; seat < t->seats; seat++) {
        HM_TRY(hm_gauge_init(&t->movers[seat].gauge, t->set, t->crew, seat == 0, err));
        HM_TRY(hm_partition_init(&t->movers[seat].trial, t->set, capacity, err));
    }
    return HM_OK;
}

/* Sets the budget from the work of a first descent, and gives the number of entrants. */
static size_t plan(tournament *t, double effort)
{
    double descent = t->work / (double)t->count;
    double ample = descent * DESCENTS_PER_VERTEX * (double)t->set->centre_vertices;
    t->budget = effort * hm_min(FULL_WORK, ample);
    if (hm_watch_is_timed(t->crew->watch))
        t->budget = (t->crew->watch->deadline - t->start_time) * WORK_PER_SECOND;
    size_t affordable = FIELD_BYTES / (2 * hm_partition_bytes(t->set, t->problem->k + 1));
    double wanted =
        hm_min(FOUNDING_SHARE * t->budget / descent, FIELD * sqrt(t->budget / FULL_WORK));
    size_t count = hm_min_size((size_t)hm_clamp(wanted, 0, MOST_ENTRANTS), affordable);
    return hm_max_size(count - count % 2, FOUNDERS);
}

/* The share of the budget or the time that is spent. */
static double progress(const tournament *t)
{
    if (!hm_watch_is_timed(t->crew->watch))
        return t->work / t->budget;
    return (hm_clock() - t->start_time) / (t->crew->watch->deadline - t->start_time) / 0.95;
}

/* The finalists pool their gains and go on from the same solution. */
static void unite(tournament *t)
{
    hm_mover *mover = begin_turn(t, MOST_ENTRANTS, 0);
    hm_partition *leader = &t->entrants[0].partition;
    for (size_t i = 1; i < t->count; i++)
        hm_move_absorb(leader, mover, &t->entrants[i].partition);
    for (size_t i = 1; i < t->count; i++)
        hm_partition_copy(&t->entrants[i].partition, leader);
    t->work += (double)mover->gauge.work;
}

static hm_status play(tournament *t, hm_error *err)
{
    double field = (double)t->count, spent;
    while ((spent = progress(t)) < 1 && t->entrants[0].partition.cost > 0 &&
           !hm_crew_stopped(t->crew)) {
        double left = hm_max(1 - spent / (1 - FINAL_SHARE), 0);
        size_t staying = 2 * (size_t)ceil(FINALISTS / 2 * pow(field / FINALISTS, left));
        t->count = hm_min_size(t->count, staying);
        for (size_t i = 0; i < t->count; i++)
            HM_TRY(hm_partition_export(&t->entrants[i].partition, &t->donors[i], err));
        t->turn = t->budget / ROUNDS / (double)t->count;
        double before = t->entrants[0].partition.cost;
        hm_crew_run(t->crew, t->seats, t->count, improve, t);
        end_round(t);
        double best = t->entrants[0].partition.cost;
        double worst = t->entrants[t->count - 1].partition.cost;
        if (left == 0)
            unite(t);
        else if (hm_max(before, worst) < best * (1 + AGREEMENT) &&
                 !hm_watch_is_timed(t->crew->watch))
            break;
    }
    return HM_OK;
}

static hm_status run(tournament *t, double effort, hm_error *err)
{
    HM_TRY(take_seats(t, effort > 0 ? HM_MOST_SEATS : 1, err));
    HM_TRY(admit(t, effort > 0 ? FOUNDERS : 1, err));
    if (effort <= 0 || hm_crew_stopped(t->crew))
        return HM_OK;
    HM_TRY(admit(t, plan(t, effort), err));
    return play(t, err);
}

hm_status hm_tournament(const hm_problem *problem, const hm_workset *set, double effort,
                        hm_crew *crew, hm_batch *centres, hm_error *err)
{
    tournament t = {
        .problem = problem, .set = set, .crew = crew, .start = centres, .start_time = hm_clock()};
    hm_status status = run(&t, effort, err);
    if (status == HM_OK)
        status = hm_partition_export(&t.entrants[0].partition, centres, err);
    for (size_t i = 0; i < MOST_ENTRANTS; i++) {
        hm_partition_free(&t.entrants[i].partition);
        hm_batch_free(&t.donors[i]);
    }
    for (size_t seat = 0; seat < HM_MOST_SEATS; seat++) {
        hm_gauge_free(&t.movers[seat].gauge);
        hm_partition_free(&t.movers[seat].trial);
    }
    return status;
}
