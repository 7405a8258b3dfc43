/* Fills the table's distances. Features give a lower bound for every pair. Pairs that one centre
 * might serve are then measured: exactly, or if work is short by their vertices alone, or if it is
 * shorter only a pseudo-random share of them. */
#include "core/certificate/pairs/table.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/geometry/hausdorff.h"

#define COMPARE_WORK 12.0 /* of two curves' features */
#define ROUND_WORK 2e7    /* between two polls of the watch */
#define EDGES_WORK 330.0  /* what an exact distance takes beyond that of the vertices */

enum { MOST_ROUND_ROWS = 64, SAMPLED_PAIRS = 4096 };

typedef struct {
    hm_pair_table *table;
    bool vertices_only;
    double share; /* of the near pairs that are measured */
    size_t first;
    double work[MOST_ROUND_ROWS];
} filler;

static float feature_distance(const hm_pair_table *table, size_t p, size_t q)
{
    const float *other = hm_pair_features(table, q);
    return table->kernels.distance_to_box(hm_pair_features(table, p), other, other) -
           HM_FLOAT_MARGIN;
}

/* A multiplier seldom exceeds the squared distance to the second nearest centre. */
static bool is_near(const hm_pair_table *table, size_t p, size_t q, double least)
{
    return least < sqrt(table->second[p]) + sqrt(table->second[q]);
}

static hm_line line_of(const hm_pair_table *table, size_t slot)
{
    return hm_line_at(table->scaling->curves, table->curves[slot]);
}

static bool by_vertices(const filler *f, hm_line a, hm_line b)
{
    return f->vertices_only && hm_max_size(a.count, b.count) <= HM_SHORT_VERTICES;
}

static double measuring_work(const filler *f, size_t p, size_t q)
{
    hm_line a = line_of(f->table, p), b = line_of(f->table, q);
    return hm_distance_work((double)a.count, (double)b.count) -
           (by_vertices(f, a, b) ? EDGES_WORK : 0);
}

/* The distance from a vertex to the other curve is never above the true distance. */
static float measure(const filler *f, const hm_prepared *a, hm_line line)
{
    const hm_scaling *scaling = f->table->scaling;
    const hm_geometry_kernels *geometry = hm_best_geometry_kernels();
    hm_short_rows rows;
    hm_prepared b;
    hm_open_edges open;
    geometry->prepare(line, rows.values, &b);
    double distance2 = by_vertices(f, a->line, line)
                           ? hm_max(geometry->compare(a, &b, INFINITY, &open),
                                    scaling->directed ? hm_ends2(a->line, line) : 0)
                           : hm_prepared_metric2_below(a, &b, scaling->directed, INFINITY);
    return (float)(sqrt(distance2) * scaling->scale) - HM_FLOAT_MARGIN;
}

/* Each pair is written to both its rows by the task of the earlier one. */
static void fill_row(void *context, size_t index, unsigned worker)
{
    (void)worker;
    filler *f = context;
    const hm_pair_table *table = f->table;
    size_t p = f->first + index;
    hm_short_rows rows;
    hm_prepared own;
    hm_best_geometry_kernels()->prepare(line_of(table, p), rows.values, &own);
    const hm_pair_group *group = hm_pair_group_of(table, p);
    hm_random random = {p};
    double work = COMPARE_WORK * (double)(group->end - p);
    for (size_t q = p + 1; q < group->end; q++) {
        float distance = feature_distance(table, p, q);
        if (is_near(table, p, q, distance) && hm_random_uniform(&random) < f->share) {
            distance = fmaxf(measure(f, &own, line_of(table, q)), distance);
            work += measuring_work(f, p, q);
        }
        hm_pair_distances(table, p)[q - group->row_first] =
            hm_pair_distances(table, q)[p - group->row_first] = hm_pack_distance(distance);
    }
    f->work[index] = work;
}

/* An estimate, from a sample, of the work for all the near pairs. */
static double forecast_work(const filler *f)
{
    const hm_pair_table *table = f->table;
    hm_random random = {1};
    double work = 0;
    for (size_t i = 0; i < SAMPLED_PAIRS; i++) {
        size_t p = hm_random_below(&random, table->count);
        const hm_pair_group *group = hm_pair_group_of(table, p);
        size_t size = group->end - group->first, q = group->first + hm_random_below(&random, size);
        if (is_near(table, p, q, feature_distance(table, p, q)))
            work += measuring_work(f, p, q) * (double)size / 2;
    }
    return work * (double)table->count / SAMPLED_PAIRS;
}

void hm_pair_table_measure(hm_pair_table *table, double allowance, hm_pool *pool, hm_budget *budget)
{
    filler f = {.table = table};
    f.vertices_only = forecast_work(&f) > allowance / 2;
    f.share = allowance / hm_max(forecast_work(&f), 1);
    size_t rows = 2;
    while (f.first < table->count && !budget->over) {
        rows = hm_min_size(rows, table->count - f.first);
        hm_pool_for(pool, rows, fill_row, &f);
        double work = 0;
        for (size_t i = 0; i < rows; i++)
            work += f.work[i];
        hm_budget_spend(budget, work);
        f.first += rows;
        rows = work < ROUND_WORK ? hm_min_size(2 * rows, MOST_ROUND_ROWS) : (rows + 1) / 2;
    }
}
