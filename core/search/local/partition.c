/* Incremental assignment to the nearest two centres, as in FastPAM. Lower bounds from the curves'
 * extents skip most distances. */
#include "core/search/local/partition.h"

#include "core/base/assert.h"
#include "core/base/scalar.h"

#include <string.h>

/* A centre might win a curve whose squared distance to it is within this factor of its least. */
static const double WITHIN_REACH = 1.5;
/* Fits are cut short so that a round of them all takes about this much work at most. */
static const double ROUND_WORK = 2e8;

/* The new cut is looked for first among the squared distances above this share of the old one. */
static const double CUT_FALL = 0.8;
/* A new centre can help only in a cluster of at least this many. */
enum { SHARED = 2 };
enum { WORK_PER_RANKED = 4 };

static const hm_nearest_two UNASSIGNED = {HM_NO_CENTRE, HM_NO_CENTRE, INFINITY, INFINITY};

hm_status hm_partition_init(hm_partition *partition, const hm_workset *set, size_t capacity,
                            hm_error *err)
{
    *partition = (hm_partition){.set = set,
                                .centres = HM_NEW(hm_centre, capacity),
                                .points = HM_NEW(hm_point, capacity * set->centre_vertices),
                                .assignments = HM_NEW(hm_nearest_two, set->count),
                                .cut = HM_NO_CUT,
                                .cost = INFINITY};
    if (!partition->centres || !partition->points || !partition->assignments)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < set->count; i++)
        partition->assignments[i] = UNASSIGNED;
    return HM_OK;
}

void hm_partition_free(hm_partition *partition)
{
    free(partition->centres);
    free(partition->points);
    free(partition->assignments);
    *partition = (hm_partition){0};
}

size_t hm_partition_bytes(const hm_workset *set, size_t capacity)
{
    return capacity * (sizeof(hm_centre) + set->centre_vertices * sizeof(hm_point)) +
           set->count * sizeof(hm_nearest_two);
}

static void store_line(hm_partition *partition, size_t centre, hm_line line)
{
    memmove(partition->points + centre * partition->set->centre_vertices, line.points,
            line.count * sizeof *line.points);
    partition->centres[centre].vertex_count = line.count;
}

void hm_partition_copy(hm_partition *to, const hm_partition *from)
{
    to->count = from->count;
    to->cost = from->cost;
    to->cut = from->cut;
    memcpy(to->centres, from->centres, from->count * sizeof *from->centres);
    memcpy(to->assignments, from->assignments, from->set->count * sizeof *from->assignments);
    for (size_t j = 0; j < from->count; j++)
        store_line(to, j, hm_partition_line(from, j));
}

/* The cost of the clusters that have at least so many members. */
static double cost_of(const hm_partition *partition, size_t least_members)
{
    double cost = 0;
    for (size_t j = 0; j < partition->count; j++)
        if (partition->centres[j].members >= least_members)
            cost += partition->centres[j].cost;
    return cost;
}

static double kept_weight(const hm_partition *partition, size_t curve)
{
    return hm_cut_kept_weight(partition->cut, partition->assignments[curve].nearest2,
                              partition->set->weights[curve]);
}

/* Lists the curves from a squared distance up in evaluator->ranked, and gives their count. */
static size_t list_farthest(const hm_partition *partition, hm_evaluator *evaluator, double least2)
{
    const hm_workset *set = partition->set;
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        double distance2 = partition->assignments[i].nearest2;
        evaluator->ranked[count] = (hm_weighted_distance){distance2, set->weights[i]};
        count += distance2 >= least2;
    }
    return count;
}

static void update_cut(hm_partition *partition, hm_evaluator *evaluator)
{
    const double trim = partition->set->trim;
    size_t count = list_farthest(partition, evaluator, CUT_FALL * partition->cut.distance2);
    double weight = 0;
    for (size_t i = 0; i < count; i++)
        weight += evaluator->ranked[i].weight;
    if (weight < trim / CUT_FALL)
        count = list_farthest(partition, evaluator, 0);
    partition->cut = hm_cut_find(evaluator->ranked, count, trim);
    hm_evaluator_add_work(evaluator, partition->set->count / 2 + WORK_PER_RANKED * count);
}

/* Without its centre a cluster may become outliers, each at about the cost of a curve at the cut,
 * but only as far as the trim has room for it. This lets a centre of a few far curves go. */
static void discount_removal_costs(hm_partition *partition)
{
    for (hm_centre *c = partition->centres; c < partition->centres + partition->count; c++) {
        if (c->is_idle)
            continue;
        double as_outliers = hm_max(c->weight * partition->cut.distance2 - c->cost, 0);
        double share = partition->set->trim / c->weight;
        double mixed =
            share < 1 ? share * as_outliers + (1 - share) * c->removal_cost : as_outliers;
        c->removal_cost = hm_min(c->removal_cost, mixed);
    }
}

static void add_up(hm_partition *partition, hm_evaluator *evaluator)
{
    const hm_workset *set = partition->set;
    if (set->trim > 0)
        update_cut(partition, evaluator);
    for (hm_centre *c = partition->centres; c < partition->centres + partition->count; c++) {
        c->members = 0;
        c->weight = c->cost = c->removal_cost = 0;
    }
    for (size_t i = 0; i < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        HM_ASSERT(assignment->nearest < partition->count);
        HM_ASSERT(assignment->nearest2 <= assignment->second2);
        double weight = kept_weight(partition, i);
        if (weight == 0)
            continue;
        hm_centre *centre = &partition->centres[assignment->nearest];
        centre->members++;
        centre->weight += weight;
        centre->cost += weight * assignment->nearest2;
        centre->removal_cost += weight * (assignment->second2 - assignment->nearest2);
    }
    for (hm_centre *c = partition->centres; c < partition->centres + partition->count; c++)
        c->is_idle = c->removal_cost == 0;
    if (set->trim > 0)
        discount_removal_costs(partition);
    partition->cost = cost_of(partition, 1);
    hm_evaluator_add_work(evaluator, set->count);
}

static void erase_centre(hm_nearest_two *assignment, uint32_t centre)
{
    if (assignment->nearest == centre)
        *assignment =
            (hm_nearest_two){assignment->second, HM_NO_CENTRE, assignment->second2, INFINITY};
    else if (assignment->second == centre)
        *assignment =
            (hm_nearest_two){assignment->nearest, HM_NO_CENTRE, assignment->nearest2, INFINITY};
}

static void insert_centre(hm_nearest_two *assignment, uint32_t centre, float distance2)
{
    if (distance2 < assignment->nearest2 || assignment->nearest == HM_NO_CENTRE)
        *assignment =
            (hm_nearest_two){centre, assignment->nearest, distance2, assignment->nearest2};
    else if (distance2 < assignment->second2)
        *assignment =
            (hm_nearest_two){assignment->nearest, centre, assignment->nearest2, distance2};
}

static bool involves(const hm_nearest_two *assignment, uint32_t centre)
{
    return assignment->nearest == centre || assignment->second == centre;
}

static bool may_be_within(const hm_workset *set, size_t curve, const hm_extent *extent,
                          float noise2, float distance2)
{
    return hm_extents_within(&set->extents[curve], extent, set->directed, distance2 + noise2);
}

/* Looks among all centres for the nearest two of some curves. */
static void rescan(hm_partition *partition, hm_evaluator *evaluator, const uint32_t *curves,
                   size_t count)
{
    for (uint32_t j = 0; j < partition->count && count > 0; j++) {
        const hm_extent *extent = &partition->centres[j].extent;
        float noise2 = hm_extent_noise2(extent);
        size_t asked = 0;
        for (const uint32_t *curve = curves; curve < curves + count; curve++) {
            const hm_nearest_two *assignment = &partition->assignments[*curve];
            bool known = involves(assignment, j);
            bool near = may_be_within(partition->set, *curve, extent, noise2, assignment->second2);
            evaluator->queries[asked] = (hm_query){*curve, assignment->second2, 0};
            asked += near && !known;
        }
        hm_evaluator_add_work(evaluator, count);
        hm_evaluator_measure(evaluator, hm_partition_line(partition, j), evaluator->queries, asked);
        for (const hm_query *q = evaluator->queries; q < evaluator->queries + asked; q++)
            insert_centre(&partition->assignments[q->curve], j, q->distance2);
    }
}

static void note_reassignment(hm_partition *partition, size_t curve, uint32_t from)
{
    const hm_nearest_two *assignment = &partition->assignments[curve];
    if (from == assignment->nearest || assignment->nearest == HM_NO_CENTRE)
        return;
    double cost =
        partition->set->weights[curve] * hm_min(assignment->nearest2, partition->cut.distance2);
    partition->centres[assignment->nearest].reassigned += cost;
    if (from != HM_NO_CENTRE)
        partition->centres[from].reassigned += cost;
}

/* Lists the curves for which a centre was, or may now be, one of the nearest two. */
static size_t list_affected(const hm_partition *partition, hm_evaluator *evaluator, uint32_t centre)
{
    const hm_workset *set = partition->set;
    const hm_extent *extent = &partition->centres[centre].extent;
    float noise2 = hm_extent_noise2(extent);
    size_t asked = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        bool involved = involves(assignment, centre);
        bool near = may_be_within(set, i, extent, noise2, assignment->second2);
        evaluator->queries[asked] = (hm_query){i, involved ? INFINITY : assignment->second2, 0};
        asked += involved || near;
    }
    hm_evaluator_add_work(evaluator, set->count);
    return asked;
}

void hm_partition_place(hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                        hm_line line)
{
    HM_ASSERT(centre <= partition->count);
    HM_ASSERT(line.count >= 2 && line.count <= partition->set->centre_vertices);
    if (centre == partition->count)
        partition->centres[partition->count++] = (hm_centre){0};
    store_line(partition, centre, line);
    partition->centres[centre].extent = hm_workset_extent(partition->set, line);
    size_t asked = list_affected(partition, evaluator, (uint32_t)centre), stale = 0;
    hm_evaluator_measure(evaluator, line, evaluator->queries, asked);
    for (const hm_query *q = evaluator->queries; q < evaluator->queries + asked; q++) {
        hm_nearest_two *assignment = &partition->assignments[q->curve], before = *assignment;
        /* Only a centre that falls behind the old second can let an unknown third through. */
        if (involves(assignment, (uint32_t)centre) && q->distance2 > before.second2)
            evaluator->curves[stale++] = q->curve;
        erase_centre(assignment, (uint32_t)centre);
        insert_centre(assignment, (uint32_t)centre, q->distance2);
        note_reassignment(partition, q->curve, before.nearest);
    }
    rescan(partition, evaluator, evaluator->curves, stale);
    add_up(partition, evaluator);
}

void hm_partition_remove(hm_partition *partition, hm_evaluator *evaluator, size_t centre)
{
    uint32_t gone = (uint32_t)centre, last = (uint32_t)--partition->count;
    size_t stale = 0;
    for (uint32_t i = 0; i < partition->set->count; i++) {
        hm_nearest_two *assignment = &partition->assignments[i];
        if (involves(assignment, gone)) {
            uint32_t before = assignment->nearest;
            evaluator->curves[stale++] = i;
            erase_centre(assignment, gone);
            note_reassignment(partition, i, before);
        }
        assignment->nearest = assignment->nearest == last ? gone : assignment->nearest;
        assignment->second = assignment->second == last ? gone : assignment->second;
    }
    store_line(partition, gone, hm_partition_line(partition, last));
    partition->centres[gone] = partition->centres[last];
    hm_evaluator_add_work(evaluator, partition->set->count);
    rescan(partition, evaluator, evaluator->curves, stale);
    add_up(partition, evaluator);
}

/* The trimmed cost if the first `asked` queries were to a new centre. */
static double trimmed_cost_with(const hm_partition *partition, hm_evaluator *evaluator,
                                size_t asked)
{
    size_t count = list_farthest(partition, evaluator, 0);
    for (const hm_query *q = evaluator->queries; q < evaluator->queries + asked; q++)
        evaluator->ranked[q->curve].distance2 = hm_min(q->distance2, q->limit2);
    hm_evaluator_add_work(evaluator, WORK_PER_RANKED * count);
    return hm_cut_cost(hm_cut_find(evaluator->ranked, count, partition->set->trim),
                       evaluator->ranked, count);
}

double hm_partition_cost_with(const hm_partition *partition, hm_evaluator *evaluator, hm_line line)
{
    const hm_workset *set = partition->set;
    hm_extent extent = hm_workset_extent(set, line);
    float noise2 = hm_extent_noise2(&extent);
    size_t asked = 0;
    double cost = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        float nearest2 = partition->assignments[i].nearest2;
        if (may_be_within(set, i, &extent, noise2, nearest2))
            evaluator->queries[asked++] = (hm_query){i, nearest2, 0};
        else
            cost += set->weights[i] * nearest2;
    }
    hm_evaluator_add_work(evaluator, set->count);
    hm_evaluator_measure(evaluator, line, evaluator->queries, asked);
    if (set->trim > 0)
        return trimmed_cost_with(partition, evaluator, asked);
    for (const hm_query *q = evaluator->queries; q < evaluator->queries + asked; q++)
        cost += set->weights[q->curve] * (q->distance2 < q->limit2 ? q->distance2 : q->limit2);
    return cost;
}

hm_neighbourhood hm_partition_neighbourhood(const hm_partition *partition, hm_evaluator *evaluator,
                                            size_t centre)
{
    const hm_workset *set = partition->set;
    hm_neighbourhood neighbourhood = {.queries = evaluator->neighbours,
                                      .weights = evaluator->weights,
                                      .allowance = ROUND_WORK / (double)partition->count};
    for (uint32_t i = 0; i < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        bool is_member = assignment->nearest == centre;
        if (!is_member && !(assignment->second == centre &&
                            assignment->second2 < WITHIN_REACH * assignment->nearest2))
            continue;
        double weight = evaluator->weights[i] = kept_weight(partition, i);
        if (weight == 0)
            continue;
        float limit2 = is_member ? assignment->second2 : assignment->nearest2;
        neighbourhood.queries[neighbourhood.count++] = (hm_query){i, limit2, 0};
        neighbourhood.weight += weight;
        neighbourhood.cost += weight * assignment->nearest2;
    }
    const hm_centre *own = &partition->centres[centre];
    neighbourhood.radius = own->weight > 0 ? sqrt(own->cost / own->weight) : 0;
    hm_evaluator_add_work(evaluator, set->count);
    return neighbourhood;
}

bool hm_partition_is_separated(const hm_partition *partition)
{
    double least_removal_cost = INFINITY, most_cost = 0;
    for (size_t j = 0; j < partition->count; j++) {
        least_removal_cost = hm_min(least_removal_cost, partition->centres[j].removal_cost);
        most_cost = hm_max(most_cost, partition->centres[j].cost);
    }
    return least_removal_cost > most_cost;
}

bool hm_partition_can_use_more(const hm_partition *partition)
{
    return partition->count == 0 || cost_of(partition, SHARED) > 0;
}

/* Each curve's odds are its cost if its cluster has enough members, plus its trimmed weight times
 * `outlier2`. */
static uint32_t draw(const hm_partition *partition, hm_evaluator *evaluator, size_t least_members,
                     double outlier2)
{
    const hm_workset *set = partition->set;
    double total = cost_of(partition, least_members) + set->trim * outlier2;
    double left = hm_random_uniform(&evaluator->random) * total;
    uint32_t i = 0;
    for (; i + 1 < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        double kept = kept_weight(partition, i);
        left -= (set->weights[i] - kept) * outlier2;
        if (kept > 0 && partition->centres[assignment->nearest].members >= least_members)
            left -= kept * assignment->nearest2;
        if (left < 0)
            break;
    }
    hm_evaluator_add_work(evaluator, i);
    return i;
}

uint32_t hm_partition_draw_member(const hm_partition *partition, hm_evaluator *evaluator)
{
    return draw(partition, evaluator, 1, 0);
}

uint32_t hm_partition_draw_seed(const hm_partition *partition, hm_evaluator *evaluator)
{
    const hm_workset *set = partition->set;
    if (partition->count > 0)
        return draw(partition, evaluator, SHARED, set->trim > 0 ? partition->cut.distance2 : 0);
    double left = hm_random_uniform(&evaluator->random);
    uint32_t i = 0;
    while (i + 1 < set->count && (left -= set->weights[i]) >= 0)
        i++;
    return i;
}

hm_status hm_partition_export(const hm_partition *partition, hm_batch *out, hm_error *err)
{
    hm_batch_clear(out);
    for (size_t j = 0; j < partition->count; j++)
        HM_TRY(hm_batch_add_line(out, hm_partition_line(partition, j), err));
    return HM_OK;
}
