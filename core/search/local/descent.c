/* Greedy k-means++ seeding, then Lloyd's alternation with a gradient fit in place of the mean. */
#include "core/search/local/descent.h"

#include "core/base/scalar.h"

static const hm_schedule QUICK = {0.15, 0.015, 4, 24, 80};
static const hm_schedule ALONE = {0.3, 0.003, 1, 60, 60};
/* A centre is fitted again once this share of its cost has changed hands. */
static const double REASSIGNED_SHARE = 0.1;
enum { DESCENT_ROUNDS = 6 };
static const double DESCENT_WORK = 3e8; /* no round starts after it */
static const double ONE_CURVE_WORK = 2e5;
/* Up to this many vertices, a centre gets twice as many as its curves have. */
enum { CHEAP_VERTICES = 16 };

void hm_descent_add_given(hm_partition *partition, hm_evaluator *evaluator, const hm_batch *centres)
{
    hm_curves view = hm_batch_view(centres);
    for (size_t j = 0; j < view.count; j++) {
        hm_line line = hm_line_at(&view, j);
        if (hm_workset_can_measure(partition->set, line))
            hm_partition_place(partition, evaluator, partition->count, line);
    }
}

/* An outline can serve its own curve worse than the present centres do, and then would serve
 * nothing and never move. Fitting a centre to that curve alone makes it the nearest. */
static void fit_to_curve(const hm_partition *partition, hm_evaluator *evaluator, uint32_t curve,
                         hm_shape *shape)
{
    hm_query query = {.curve = curve, .limit2 = INFINITY};
    hm_evaluator_measure(evaluator, hm_shape_line(shape), &query, 1);
    const hm_nearest_two *assignment = &partition->assignments[curve];
    if (query.distance2 < assignment->nearest2 || partition->count == 0)
        return;
    hm_shape_set(shape, hm_partition_line(partition, assignment->nearest));
    hm_neighbourhood alone = {.queries = &query,
                              .count = 1,
                              .weights = partition->set->weights,
                              .radius = sqrtf(assignment->nearest2),
                              .allowance = ONE_CURVE_WORK};
    hm_sgd_fit(evaluator, &alone, &ALONE, shape);
}

bool hm_descent_seed_one(hm_partition *partition, hm_evaluator *evaluator, size_t draws)
{
    if (!hm_partition_can_use_more(partition))
        return false;
    hm_shape best, shape;
    double least = INFINITY;
    for (size_t draw = 0; draw == 0 || (draw < draws && !hm_workers_stopped(evaluator->workers));
         draw++) {
        uint32_t curve = hm_partition_draw_seed(partition, evaluator);
        shape.count = hm_workset_outline(partition->set, curve, shape.points);
        fit_to_curve(partition, evaluator, curve, &shape);
        double cost =
            draws > 1 ? hm_partition_cost_with(partition, evaluator, hm_shape_line(&shape)) : 0;
        if (draw == 0 || cost < least) {
            least = cost;
            hm_shape_set(&best, hm_shape_line(&shape));
        }
    }
    hm_partition_place(partition, evaluator, partition->count, hm_shape_line(&best));
    return true;
}

void hm_descent_drop_idle(hm_partition *partition, hm_evaluator *evaluator)
{
    for (size_t j = partition->count; j-- > 0;)
        if (partition->centres[j].is_idle)
            hm_partition_remove(partition, evaluator, j);
}

void hm_descent_complete(hm_partition *partition, hm_evaluator *evaluator, size_t k, size_t draws)
{
    hm_descent_drop_idle(partition, evaluator);
    size_t wanted = hm_min_size(k, partition->set->count);
    /* With a trim even the first centre is chosen, as one draw might be an outlier. */
    size_t first_draws = partition->set->trim > 0 ? draws : 1;
    while (partition->count < wanted)
        if (!hm_descent_seed_one(partition, evaluator, partition->count > 0 ? draws : first_draws))
            return;
}

bool hm_descent_propose(const hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                        const hm_schedule *schedule, hm_shape *shape)
{
    const hm_workset *set = partition->set;
    hm_neighbourhood neighbourhood = hm_partition_neighbourhood(partition, evaluator, centre);
    if (neighbourhood.radius == 0)
        return false;
    hm_shape_set(shape, hm_partition_line(partition, centre));
    /* An outline may have fewer vertices than the centre of many such curves can use. */
    size_t typical = set->lines[neighbourhood.queries[neighbourhood.count / 2].curve].count;
    size_t useful = hm_max_size(typical, hm_min_size(2 * typical, CHEAP_VERTICES));
    hm_shape_subdivide(shape, hm_min_size(useful, set->centre_vertices));
    return hm_sgd_fit(evaluator, &neighbourhood, schedule, shape) < neighbourhood.cost;
}

void hm_descent_refit(hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                      const hm_schedule *schedule)
{
    hm_shape shape;
    partition->centres[centre].reassigned = 0;
    if (hm_descent_propose(partition, evaluator, centre, schedule, &shape))
        hm_partition_place(partition, evaluator, centre, hm_shape_line(&shape));
}

bool hm_descent_round(hm_partition *partition, hm_evaluator *evaluator)
{
    bool fitted = false;
    for (size_t j = 0; j < partition->count && !hm_workers_stopped(evaluator->workers); j++) {
        if (partition->centres[j].reassigned > REASSIGNED_SHARE * partition->centres[j].cost) {
            hm_descent_refit(partition, evaluator, j, &QUICK);
            fitted = true;
        }
    }
    return fitted;
}

void hm_descend(hm_partition *partition, hm_evaluator *evaluator, size_t k, size_t draws)
{
    hm_descent_complete(partition, evaluator, k, draws);
    double end = (double)evaluator->work + DESCENT_WORK;
    for (int round = 0; round < DESCENT_ROUNDS && (double)evaluator->work < end; round++) {
        if (!hm_descent_round(partition, evaluator))
            return;
        hm_descent_complete(partition, evaluator, k, 1);
    }
}
