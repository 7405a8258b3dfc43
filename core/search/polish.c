#include "core/search/polish.h"

#include "core/base/array.h"
#include "core/search/descent.h"

static const hm_pace CAREFUL = {0.04, 0.002, 16, 100, 1000};
static const hm_pace PRECISE = {0.01, 1e-7, 16, 600, 1200};
/* Polishing goes on while a round gains this share of the cost. */
static const double POLISH_GAIN = 1e-4;
enum { ROUNDS = 20, GROUP = 16, MOST_SEATS = 4, LEAST_CURVES_TO_SHARE = 1000 };

/* Some centres that are fitted side by side, each as if the others stood still. */
typedef struct {
    const hm_partition *partition;
    const hm_pace *pace;
    hm_gauge *gauges[MOST_SEATS];
    uint64_t seed;
    size_t first;
    struct {
        hm_shape shape;
        bool is_better;
        uint64_t work;
    } fits[GROUP];
} group;

static void propose(void *context, size_t index, size_t seat)
{
    group *g = context;
    hm_gauge *gauge = g->gauges[seat];
    gauge->random.state = hm_mix(g->seed, g->first + index);
    uint64_t before = gauge->work;
    g->fits[index].is_better =
        !hm_crew_stopped(gauge->crew) &&
        hm_descent_propose(g->partition, gauge, g->first + index, g->pace, &g->fits[index].shape);
    g->fits[index].work = gauge->work - before;
}

static void refit_groups(hm_partition *partition, group *g, size_t seats)
{
    hm_gauge *gauge = g->gauges[0];
    for (; g->first < partition->count; g->first += GROUP) {
        size_t count = hm_min_size(partition->count - g->first, GROUP);
        g->seed = hm_random_next(&gauge->random);
        /* The driving gauge goes on the same, whichever centres fell to it. */
        hm_gauge before = *gauge;
        hm_crew_run(gauge->crew, seats, count, propose, g);
        *gauge = before;
        for (size_t i = 0; i < count; i++) {
            gauge->work += g->fits[i].work;
            if (g->fits[i].is_better)
                hm_partition_place(partition, gauge, g->first + i,
                                   hm_shape_line(&g->fits[i].shape));
        }
    }
}

/* Without memory for another gauge, fewer threads do the same work. */
static void refit_side_by_side(hm_partition *partition, hm_gauge *gauge, const hm_pace *pace)
{
    group g = {.partition = partition, .pace = pace, .gauges = {gauge}};
    hm_gauge others[MOST_SEATS] = {0};
    size_t seats = 1, wanted = hm_min_size(hm_pool_size(gauge->crew->pool), MOST_SEATS);
    for (; seats < wanted; seats++) {
        g.gauges[seats] = &others[seats];
        if (hm_gauge_init(&others[seats], gauge->set, gauge->crew, false, NULL) != HM_OK)
            break;
    }
    refit_groups(partition, &g, seats);
    for (size_t seat = 1; seat < wanted; seat++)
        hm_gauge_free(&others[seat]);
}

/* Centres that contend for curves must each see where the last one went. */
static void refit_all(hm_partition *partition, hm_gauge *gauge, const hm_pace *pace)
{
    if (partition->set->count >= LEAST_CURVES_TO_SHARE && hm_partition_is_plain(partition)) {
        refit_side_by_side(partition, gauge, pace);
        return;
    }
    for (size_t j = 0; j < partition->count && !hm_crew_stopped(gauge->crew); j++)
        hm_descent_refit(partition, gauge, j, pace);
}

void hm_polish(hm_partition *partition, hm_gauge *gauge, double allowance)
{
    double end = (double)gauge->work + allowance;
    const hm_pace *pace = &CAREFUL;
    for (int round = 0; round < ROUNDS && (double)gauge->work < end; round++) {
        /* An idle twin would hold a centre back, by taking its curves at every step uphill. */
        hm_descent_drop_idle(partition, gauge);
        double before = partition->cost;
        refit_all(partition, gauge, pace);
        if (partition->cost < before * (1 - POLISH_GAIN))
            continue;
        if (pace == &PRECISE)
            return;
        pace = &PRECISE;
    }
}
