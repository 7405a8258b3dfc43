/* Groups are clusters joined by Kruskal's rule, nearest first, while they stay small enough. A
 * cluster that is too large by itself is dealt into several groups. */
#include "core/certificate/pairs/table.h"

#include "core/base/array.h"
#include "core/geometry/hausdorff.h"

#define FARTHEST2 (HM_SCALED_DIAMETER * HM_SCALED_DIAMETER)
/* Two clusters touch if a curve's squared distance to the other's centre is less than this many
 * times the sum of that to its own and the mean. */
#define TOUCHING 1.5
#define COMPARE_WORK 8.0 /* of two curves' features */

/* A curve, before it has a slot. */
typedef struct {
    uint32_t curve, label, second_label, group;
    double nearest, second, separation;
} placed_curve;

typedef struct {
    uint32_t parent, size, dealt;
} cluster;

static void embed(const hm_pair_table *table, const hm_feature *features, hm_line line,
                  float *values, hm_budget *budget)
{
    for (size_t j = 0; j < HM_PAIR_FEATURES; j++)
        values[j] = (float)hm_feature_of(&features[j], table->scaling, line);
    hm_budget_spend(budget, HM_FEATURE_WORK * HM_PAIR_FEATURES * (double)line.count);
}

static void assign(const hm_pair_table *table, const hm_curves *centres, const float *values,
                   placed_curve *curve, hm_budget *budget)
{
    const hm_scaling *scaling = table->scaling;
    hm_line line = hm_line_at(scaling->curves, curve->curve);
    curve->nearest = curve->second = FARTHEST2;
    for (uint32_t c = 0; c < centres->count; c++) {
        const float *other = table->centre_features + ((size_t)c * HM_PAIR_FEATURES);
        double least = table->kernels.distance_to_box(values, other, other);
        if (least * least >= curve->second)
            continue;
        hm_line centre = hm_line_at(centres, c);
        double distance2 =
            hm_metric2(line, centre, scaling->directed) * scaling->scale * scaling->scale;
        hm_budget_spend(budget, hm_distance_work((double)line.count, (double)centre.count));
        if (distance2 < curve->nearest) {
            curve->second = curve->nearest;
            curve->second_label = curve->label;
            curve->nearest = distance2;
            curve->label = c;
        } else if (distance2 < curve->second) {
            curve->second = distance2;
            curve->second_label = c;
        }
    }
    hm_budget_spend(budget, COMPARE_WORK * (double)centres->count);
}

static int compare_separations(const void *first, const void *second)
{
    const placed_curve *a = first, *b = second;
    if (a->separation != b->separation)
        return a->separation < b->separation ? -1 : 1;
    return (a->curve > b->curve) - (a->curve < b->curve);
}

static int compare_places(const void *first, const void *second)
{
    const placed_curve *a = first, *b = second;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    if (a->second_label != b->second_label)
        return a->second_label < b->second_label ? -1 : 1;
    return compare_separations(first, second);
}

static uint32_t root_of(cluster *clusters, uint32_t c)
{
    while (clusters[c].parent != c)
        c = clusters[c].parent = clusters[clusters[c].parent].parent;
    return c;
}

static void set_separations(hm_pair_table *table, double cut2, placed_curve *curves)
{
    double cost = 0, weight = 0;
    for (size_t i = 0; i < table->count; i++) {
        cost += hm_scaled_weight(table->scaling, i) * sqrt(hm_min(curves[i].nearest, cut2));
        weight += hm_scaled_weight(table->scaling, i);
    }
    double usual2 = hm_max(cost * cost / (weight * weight), HM_FLOAT_MARGIN * HM_FLOAT_MARGIN);
    for (size_t i = 0; i < table->count; i++) {
        curves[i].separation = curves[i].second / (hm_min(curves[i].nearest, cut2) + usual2);
        if (curves[i].separation < TOUCHING)
            table->touching += hm_scaled_weight(table->scaling, i) / weight;
    }
}

/* Leaves the curves in the order of their slots. */
static void form_groups(hm_pair_table *table, const hm_pair_plan *plan, placed_curve *curves,
                        cluster *clusters)
{
    size_t most = hm_min_size(plan->most_group, HM_MOST_GROUP_SLOTS - (2 * HM_PAIR_BLOCK));
    set_separations(table, plan->cut2, curves);
    qsort(curves, table->count, sizeof *curves, compare_separations);
    for (uint32_t c = 0; c < table->cluster_count; c++)
        clusters[c].parent = c;
    for (size_t i = 0; i < table->count; i++)
        clusters[curves[i].label].size++;
    for (size_t i = 0; i < table->count && curves[i].separation < TOUCHING; i++) {
        uint32_t a = root_of(clusters, curves[i].label),
                 b = root_of(clusters, curves[i].second_label);
        if (a != b && clusters[a].size + clusters[b].size <= most) {
            clusters[a].size += clusters[b].size;
            clusters[b].parent = a;
        }
    }
    for (size_t i = 0; i < table->count; i++) {
        uint32_t root = root_of(clusters, curves[i].label);
        size_t parts = (clusters[root].size + most - 1) / most;
        curves[i].group =
            (uint32_t)(root + (table->cluster_count * (clusters[root].dealt++ % parts)));
    }
    qsort(curves, table->count, sizeof *curves, compare_places);
}

static size_t whole_blocks(size_t slots)
{
    return (slots + HM_PAIR_BLOCK - 1) / HM_PAIR_BLOCK * HM_PAIR_BLOCK;
}

static hm_status lay_out_groups(hm_pair_table *table, const placed_curve *curves, hm_error *err)
{
    size_t entries = 0;
    for (size_t first = 0, end = 0; first < table->count; first = end) {
        for (; end < table->count && curves[end].group == curves[first].group; end++)
            table->group_numbers[end] = (uint32_t)table->group_count;
        size_t row_first = first / HM_PAIR_BLOCK * HM_PAIR_BLOCK,
               row_size = whole_blocks(end) - row_first;
        table->groups[table->group_count++] =
            (hm_pair_group){first, end, row_first, row_size, entries};
        entries += (end - first) * row_size;
    }
    table->distances = HM_NEW(uint16_t, entries);
    return table->distances ? HM_OK : hm_out_of_memory(err);
}

static hm_status arrange(hm_pair_table *table, const hm_pair_plan *plan, placed_curve *curves,
                         cluster *clusters, float *values, hm_budget *budget, hm_error *err)
{
    for (size_t c = 0; c < table->cluster_count; c++)
        embed(table, plan->features, hm_line_at(plan->centres, c),
              table->centre_features + (c * HM_PAIR_FEATURES), budget);
    for (uint32_t i = 0; i < table->count; i++) {
        if (budget->over)
            return HM_OK;
        float *own = values + ((size_t)i * HM_PAIR_FEATURES);
        curves[i].curve = i;
        embed(table, plan->features, hm_line_at(table->scaling->curves, i), own, budget);
        assign(table, plan->centres, own, &curves[i], budget);
    }
    form_groups(table, plan, curves, clusters);
    for (size_t slot = 0; slot < table->count; slot++) {
        size_t curve = table->curves[slot] = curves[slot].curve;
        table->labels[slot] = curves[slot].label;
        table->weights[slot] = hm_scaled_weight(table->scaling, curve);
        table->nearest[slot] = curves[slot].nearest;
        table->second[slot] = curves[slot].second;
        if (plan->floors)
            table->floors[slot] = (float)hm_max(plan->floors[curve] - HM_FLOAT_MARGIN, 0);
        memcpy(table->features + (slot * HM_PAIR_FEATURES), values + (curve * HM_PAIR_FEATURES),
               HM_PAIR_FEATURES * sizeof *values);
    }
    return lay_out_groups(table, curves, err);
}

hm_status hm_pair_table_init(hm_pair_table *table, const hm_scaling *scaling,
                             const hm_pair_plan *plan, hm_budget *budget, hm_error *err)
{
    size_t count = scaling->curves->count, k = plan->centres->count;
    *table = (hm_pair_table){.scaling = scaling,
                             .kernels = HM_FOR_CPU(plan->cpu, hm_pair_kernels)(),
                             .count = count,
                             .slots = whole_blocks(count),
                             .cluster_count = k,
                             .groups = HM_NEW(hm_pair_group, count),
                             .curves = HM_NEW(uint32_t, count),
                             .labels = HM_NEW(uint32_t, count),
                             .group_numbers = HM_NEW(uint32_t, count),
                             .weights = HM_NEW(double, count),
                             .nearest = HM_NEW(double, count),
                             .second = HM_NEW(double, count),
                             .floors = HM_NEW(float, count),
                             .features = HM_NEW(float, (count * HM_PAIR_FEATURES)),
                             .centre_features = HM_NEW(float, (k * HM_PAIR_FEATURES))};
    placed_curve *curves = HM_NEW(placed_curve, count);
    cluster *clusters = HM_NEW(cluster, k);
    float *values = HM_NEW(float, (count * HM_PAIR_FEATURES));
    bool complete = table->groups && table->curves && table->labels && table->group_numbers &&
                    table->weights && table->nearest && table->second && table->floors &&
                    table->features && table->centre_features && curves && clusters && values;
    hm_status status = complete ? arrange(table, plan, curves, clusters, values, budget, err)
                                : hm_out_of_memory(err);
    free(curves);
    free(clusters);
    free(values);
    return status;
}

void hm_pair_table_free(hm_pair_table *table)
{
    free(table->groups);
    free(table->curves);
    free(table->labels);
    free(table->group_numbers);
    free(table->weights);
    free(table->nearest);
    free(table->second);
    free(table->floors);
    free(table->features);
    free(table->centre_features);
    free(table->distances);
}
