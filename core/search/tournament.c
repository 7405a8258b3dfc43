#include "core/search/tournament.h"

#include "core/base/scalar.h"
#include "core/search/descent.h"
#include "core/search/moves.h"

/* The work at effort 1, and the number of entrants that suits it. */
static const double FULL_WORK = 1.6e9;
static const double FULL_FIELD = 24;
/* A small problem needs less: the work of so many first descents, and more for each vertex. */
static const double AMPLE_DESCENTS = 250;
static const double AMPLE_DESCENTS_PER_VERTEX = 50;
/* Under a deadline, a problem is exhausted after this many times its ample work. */
static const double EXHAUSTION = 30;
/* A guess that only sizes the field when a deadline replaces the budget. */
static const double WORK_PER_SECOND = 8e8;
static const double TIME_SHARE = 0.95; /* the rest is for the polish */
/* The most of the budget for first descents, and the share for the last two entrants. */
static const double FOUNDING_SHARE = 0.12;
static const double FINAL_SHARE = 0.2;
static const double ROUNDS = 40;
/* Where clusters are plain, the search ends once it has not gained so much for so much work. */
static const double WORTHWHILE_GAIN = 2e-3;
static const double PATIENCE = 8e7;
enum {
    FINALISTS = 2,
    SEEDING_DRAWS = 3,
    MOST_ENTRANTS = 96,
    FIELD_BYTES = 4 << 20,
    SEAT_BYTES = 3 << 20
};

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
    double work, budget, round_work;
    double effort, start_time;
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
    hm_descend(partition, gauge, t->problem->k, SEEDING_DRAWS);
    t->entrants[index].work = gauge->work;
}

static void improve(void *context, size_t index, size_t seat)
{
    tournament *t = context;
    hm_mover *mover = begin_turn(t, index, seat);
    hm_gauge *gauge = &mover->gauge;
    hm_partition *partition = &t->entrants[index].partition;
    double turn = t->round_work / (double)t->count;
    while ((double)gauge->work < turn && partition->cost > 0 && !hm_crew_stopped(t->crew)) {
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

static hm_status take_seats(tournament *t, hm_error *err)
{
    size_t capacity = t->problem->k + 1;
    size_t affordable = hm_max_size(SEAT_BYTES / (3 * hm_partition_bytes(t->set, capacity)), 2);
    t->seats = hm_min_size(hm_min_size(hm_pool_size(t->crew->pool), HM_MOST_SEATS), affordable);
    for (size_t seat = 0; seat < t->seats; seat++) {
        HM_TRY(hm_gauge_init(&t->movers[seat].gauge, t->set, t->crew, seat == 0, err));
        HM_TRY(hm_partition_init(&t->movers[seat].trial, t->set, capacity, err));
    }
    return HM_OK;
}

static bool may_end_early(const tournament *t)
{
    return !hm_watch_is_timed(t->crew->watch) && hm_partition_is_plain(&t->entrants[0].partition);
}

/* Sets the budget from the work of a first descent, and gives the number of entrants. */
static size_t plan(tournament *t)
{
    double descent = t->work / (double)t->count;
    double ample =
        descent * (AMPLE_DESCENTS + AMPLE_DESCENTS_PER_VERTEX * (double)t->set->centre_vertices);
    double expected = t->budget = t->effort * hm_min(FULL_WORK, ample);
    if (hm_watch_is_timed(t->crew->watch)) {
        t->budget = EXHAUSTION * ample;
        expected = hm_min(t->budget, (t->crew->watch->deadline - t->start_time) * WORK_PER_SECOND);
    }
    t->round_work = hm_min(expected, FULL_WORK) / ROUNDS;
    if (may_end_early(t))
        expected = hm_min(expected, t->effort * PATIENCE);
    double wanted = hm_min(FOUNDING_SHARE * expected / descent,
                           FULL_FIELD * sqrt(hm_max(expected / FULL_WORK, 1)));
    size_t affordable = FIELD_BYTES / (2 * hm_partition_bytes(t->set, t->problem->k + 1));
    size_t count = hm_min_size((size_t)hm_clamp(wanted, 0, MOST_ENTRANTS), affordable);
    return hm_max_size(count - count % 2, FINALISTS);
}

/* The share of the budget or the time that is spent. */
static double progress(const tournament *t)
{
    double share = t->work / t->budget;
    if (!hm_watch_is_timed(t->crew->watch))
        return share;
    double seconds = TIME_SHARE * (t->crew->watch->deadline - t->start_time);
    return hm_max(share, (hm_clock() - t->start_time) / seconds);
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

static hm_status play_round(tournament *t, hm_error *err)
{
    for (size_t i = 0; i < t->count; i++)
        HM_TRY(hm_partition_export(&t->entrants[i].partition, &t->donors[i], err));
    hm_crew_run(t->crew, t->seats, t->count, improve, t);
    end_round(t);
    return HM_OK;
}

static hm_status play(tournament *t, hm_error *err)
{
    const hm_partition *leader = &t->entrants[0].partition;
    double field = (double)t->count, cost_at_gain = leader->cost, work_at_gain = t->work;
    while (progress(t) < 1 && leader->cost > 0 && !hm_crew_stopped(t->crew)) {
        /* The field shrinks geometrically, and stays even to share out well among threads. */
        double left = hm_max(1 - progress(t) / (1 - FINAL_SHARE), 0);
        t->count = hm_min_size(t->count, FINALISTS * (size_t)ceil(pow(field / FINALISTS, left)));
        HM_TRY(play_round(t, err));
        if (left == 0)
            unite(t);
        if (leader->cost < cost_at_gain * (1 - WORTHWHILE_GAIN)) {
            cost_at_gain = leader->cost;
            work_at_gain = t->work;
        } else if (t->work - work_at_gain > t->effort * PATIENCE && may_end_early(t)) {
            unite(t);
            break;
        }
    }
    return HM_OK;
}

static hm_status run(tournament *t, hm_error *err)
{
    HM_TRY(take_seats(t, err));
    HM_TRY(admit(t, FINALISTS, err));
    if (hm_crew_stopped(t->crew))
        return HM_OK;
    HM_TRY(admit(t, plan(t), err));
    return play(t, err);
}

hm_status hm_tournament(const hm_problem *problem, const hm_workset *set, double effort,
                        hm_crew *crew, hm_batch *centres, hm_error *err)
{
    tournament t = {.problem = problem,
                    .set = set,
                    .crew = crew,
                    .start = centres,
                    .effort = effort,
                    .start_time = hm_clock()};
    hm_status status = run(&t, err);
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
