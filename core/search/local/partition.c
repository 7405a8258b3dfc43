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

static const hm_nearest_two UNASSIGNED = {HM_NO_CENTRE, HM_NO_CENTRE, INFINITY, INFINITY};

hm_status hm_partition_init(hm_partition *partition, const hm_workset *set, size_t capacity,
                            hm_error *err)
{
    *partition = (hm_partition){.set = set,
                                .centres = HM_NEW(hm_centre, capacity),
                                .points = HM_NEW(hm_point, capacity * set->centre_vertices),
                                .assignments = HM_NEW(hm_nearest_two, set->count),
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
    memcpy(to->centres, from->centres, from->count * sizeof *from->centres);
    memcpy(to->assignments, from->assignments, from->set->count * sizeof *from->assignments);
    for (size_t j = 0; j < from->count; j++)
        store_line(to, j, hm_partition_line(from, j));
}

double hm_partition_cost_of(const hm_partition *partition, size_t least_members)
{
    double cost = 0;
    for (size_t j = 0; j < partition->count; j++)
        if (partition->centres[j].members >= least_members)
            cost += partition->centres[j].cost;
    return cost;
}

static void add_up(hm_partition *partition, hm_evaluator *evaluator)
{
    const hm_workset *set = partition->set;
    for (size_t j = 0; j < partition->count; j++) {
        hm_centre *centre = &partition->centres[j];
        centre->members = 0;
        centre->cost = centre->removal_cost = 0;
    }
    for (size_t i = 0; i < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        hm_centre *centre = &partition->centres[assignment->nearest];
        HM_ASSERT(assignment->nearest < partition->count);
        HM_ASSERT(assignment->nearest2 <= assignment->second2);
        centre->members++;
        centre->cost += set->weights[i] * assignment->nearest2;
        centre->removal_cost += set->weights[i] * (assignment->second2 - assignment->nearest2);
    }
    partition->cost = hm_partition_cost_of(partition, 1);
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
    return hm_extents_within(&set->extents[curve], extent, distance2 + noise2);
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
    double cost = partition->set->weights[curve] * assignment->nearest2;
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
    for (const hm_query *q = evaluator->queries; q < evaluator->queries + asked; q++)
        cost += set->weights[q->curve] * (q->distance2 < q->limit2 ? q->distance2 : q->limit2);
    return cost;
}

hm_neighbourhood hm_partition_neighbourhood(const hm_partition *partition, hm_evaluator *evaluator,
                                            size_t centre)
{
    const hm_workset *set = partition->set;
    hm_neighbourhood neighbourhood = {.queries = evaluator->neighbours,
                                      .allowance = ROUND_WORK / (double)partition->count};
    double weight = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        if (assignment->nearest == centre) {
            neighbourhood.queries[neighbourhood.count++] = (hm_query){i, assignment->second2, 0};
            weight += set->weights[i];
        } else if (assignment->second == centre &&
                   assignment->second2 < WITHIN_REACH * assignment->nearest2) {
            neighbourhood.queries[neighbourhood.count++] = (hm_query){i, assignment->nearest2, 0};
        } else {
            continue;
        }
        neighbourhood.cost += set->weights[i] * assignment->nearest2;
    }
    neighbourhood.radius = weight > 0 ? sqrt(partition->centres[centre].cost / weight) : 0;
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

uint32_t hm_partition_draw(const hm_partition *partition, hm_evaluator *evaluator,
                           size_t least_members)
{
    const hm_workset *set = partition->set;
    bool served = partition->count > 0;
    double total = served ? hm_partition_cost_of(partition, least_members) : 1;
    double left = hm_random_uniform(&evaluator->random) * total;
    uint32_t i = 0;
    for (; i + 1 < set->count; i++) {
        const hm_nearest_two *assignment = &partition->assignments[i];
        if (!served)
            left -= set->weights[i];
        else if (partition->centres[assignment->nearest].members >= least_members)
            left -= set->weights[i] * assignment->nearest2;
        if (left < 0)
            break;
    }
    hm_evaluator_add_work(evaluator, i);
    return i;
}

hm_status hm_partition_export(const hm_partition *partition, hm_batch *out, hm_error *err)
{
    hm_batch_clear(out);
    for (size_t j = 0; j < partition->count; j++)
        HM_TRY(hm_batch_add_line(out, hm_partition_line(partition, j), err));
    return HM_OK;
}
