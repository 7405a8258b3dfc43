#include "core/search/descent.h"

#include "core/base/scalar.h"

static const hm_pace QUICK = {0.15, 0.015, 4, 24, 80};
static const hm_pace ALONE = {0.3, 0.003, 1, 60, 60};
/* A centre is fitted again once this share of its cost has changed hands. */
static const double UNSETTLED_SHARE = 0.1;
enum { DESCENT_ROUNDS = 6 };
static const double DESCENT_WORK = 3e8; /* no round starts after it */
static const double HOLD_WORK = 2e5;
/* Up to this many vertices, a centre gets twice as many as its curves have. */
enum { CHEAP_VERTICES = 16 };
/* A new centre can help only in a cluster of at least this many. */
enum { SHARED = 2 };

void hm_descent_adopt(hm_partition *partition, hm_gauge *gauge, const hm_batch *centres)
{
    hm_curves view = hm_batch_view(centres);
    for (size_t j = 0; j < view.count; j++) {
        hm_line line = hm_line_at(&view, j);
        if (hm_workset_can_measure(partition->set, line))
            hm_partition_place(partition, gauge, partition->count, line);
    }
}

/* An outline can serve its own curve worse than the present centres do, and then would serve
 * nothing and never move. Fitting it to that curve alone gives it a hold. */
static void take_hold(const hm_partition *partition, hm_gauge *gauge, uint32_t curve,
                      hm_shape *shape)
{
    hm_query query = {.curve = curve, .limit2 = INFINITY};
    hm_gauge_measure(gauge, hm_shape_line(shape), &query, 1);
    const hm_nearest_two *service = &partition->services[curve];
    if (query.distance2 < service->nearest2 || partition->count == 0)
        return;
    hm_shape_set(shape, hm_partition_line(partition, service->nearest));
    hm_patch alone = {
        .queries = &query, .count = 1, .radius = sqrtf(service->nearest2), .allowance = HOLD_WORK};
    hm_fit_shape(gauge, &alone, &ALONE, shape);
}

bool hm_descent_plant(hm_partition *partition, hm_gauge *gauge, size_t draws)
{
    if (partition->count > 0 && hm_partition_cost_of(partition, SHARED) == 0)
        return false;
    hm_shape best, shape;
    double least = INFINITY;
    for (size_t draw = 0; draw == 0 || (draw < draws && !hm_crew_stopped(gauge->crew)); draw++) {
        uint32_t curve = hm_partition_draw(partition, gauge, SHARED);
        shape.count = hm_workset_outline(partition->set, curve, shape.points);
        take_hold(partition, gauge, curve, &shape);
        double cost =
            draws > 1 ? hm_partition_cost_with(partition, gauge, hm_shape_line(&shape)) : 0;
        if (draw == 0 || cost < least) {
            least = cost;
            hm_shape_set(&best, hm_shape_line(&shape));
        }
    }
    hm_partition_place(partition, gauge, partition->count, hm_shape_line(&best));
    return true;
}

void hm_descent_drop_idle(hm_partition *partition, hm_gauge *gauge)
{
    for (size_t j = partition->count; j-- > 0;)
        if (partition->centres[j].loss == 0)
            hm_partition_remove(partition, gauge, j);
}

void hm_descent_complete(hm_partition *partition, hm_gauge *gauge, size_t k, size_t draws)
{
    hm_descent_drop_idle(partition, gauge);
    size_t wanted = hm_min_size(k, partition->set->count);
    while (partition->count < wanted)
        if (!hm_descent_plant(partition, gauge, partition->count > 0 ? draws : 1))
            return;
}

bool hm_descent_propose(const hm_partition *partition, hm_gauge *gauge, size_t centre,
                        const hm_pace *pace, hm_shape *shape)
{
    const hm_workset *set = partition->set;
    hm_patch patch = hm_partition_patch(partition, gauge, centre);
    if (patch.radius == 0)
        return false;
    hm_shape_set(shape, hm_partition_line(partition, centre));
    /* An outline may have fewer vertices than the centre of many such curves can use. */
    size_t typical = set->lines[patch.queries[patch.count / 2].curve].count;
    size_t useful = hm_max_size(typical, hm_min_size(2 * typical, CHEAP_VERTICES));
    hm_shape_subdivide(shape, hm_min_size(useful, set->centre_vertices));
    return hm_fit_shape(gauge, &patch, pace, shape) < patch.cost;
}

void hm_descent_refit(hm_partition *partition, hm_gauge *gauge, size_t centre, const hm_pace *pace)
{
    hm_shape shape;
    partition->centres[centre].unsettled = 0;
    if (hm_descent_propose(partition, gauge, centre, pace, &shape))
        hm_partition_place(partition, gauge, centre, hm_shape_line(&shape));
}

bool hm_descent_settle(hm_partition *partition, hm_gauge *gauge)
{
    bool fitted = false;
    for (size_t j = 0; j < partition->count && !hm_crew_stopped(gauge->crew); j++) {
        if (partition->centres[j].unsettled > UNSETTLED_SHARE * partition->centres[j].cost) {
            hm_descent_refit(partition, gauge, j, &QUICK);
            fitted = true;
        }
    }
    return fitted;
}

void hm_descend(hm_partition *partition, hm_gauge *gauge, size_t k, size_t draws)
{
    hm_descent_complete(partition, gauge, k, draws);
    double end = (double)gauge->work + DESCENT_WORK;
    for (int round = 0; round < DESCENT_ROUNDS && (double)gauge->work < end; round++) {
        if (!hm_descent_settle(partition, gauge))
            return;
        hm_descent_complete(partition, gauge, k, 1);
    }
}
