#include "core/search/partition.h"

#include "core/base/scalar.h"

#include <string.h>

/* A centre might win a curve whose squared distance to it is within this factor of its least. */
static const double WITHIN_REACH = 1.5;
/* Fits are cut short so that a round of them all takes about this much work at most. */
static const double ROUND_WORK = 2e8;

static const hm_nearest_two UNSERVED = {HM_NO_CENTRE, HM_NO_CENTRE, INFINITY, INFINITY};

hm_status hm_partition_init(hm_partition *partition, const hm_workset *set, size_t capacity,
                            hm_error *err)
{
    *partition = (hm_partition){.set = set,
                                .centres = HM_NEW(hm_centre, capacity),
                                .points = HM_NEW(hm_point, capacity * set->centre_vertices),
                                .services = HM_NEW(hm_nearest_two, set->count),
                                .cost = INFINITY};
    if (!partition->centres || !partition->points || !partition->services)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < set->count; i++)
        partition->services[i] = UNSERVED;
    return HM_OK;
}

void hm_partition_free(hm_partition *partition)
{
    free(partition->centres);
    free(partition->points);
    free(partition->services);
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
    memcpy(to->services, from->services, from->set->count * sizeof *from->services);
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

static void add_up(hm_partition *partition, hm_gauge *gauge)
{
    const hm_workset *set = partition->set;
    for (size_t j = 0; j < partition->count; j++) {
        hm_centre *centre = &partition->centres[j];
        centre->members = 0;
        centre->cost = centre->loss = 0;
    }
    for (size_t i = 0; i < set->count; i++) {
        const hm_nearest_two *service = &partition->services[i];
        hm_centre *centre = &partition->centres[service->nearest];
        centre->members++;
        centre->cost += set->weights[i] * service->nearest2;
        centre->loss += set->weights[i] * (service->second2 - service->nearest2);
    }
    partition->cost = hm_partition_cost_of(partition, 1);
    hm_gauge_charge(gauge, set->count);
}

static void forget(hm_nearest_two *service, uint32_t centre)
{
    if (service->nearest == centre)
        *service = (hm_nearest_two){service->second, HM_NO_CENTRE, service->second2, INFINITY};
    else if (service->second == centre)
        *service = (hm_nearest_two){service->nearest, HM_NO_CENTRE, service->nearest2, INFINITY};
}

static void learn(hm_nearest_two *service, uint32_t centre, float distance2)
{
    if (distance2 < service->nearest2 || service->nearest == HM_NO_CENTRE)
        *service = (hm_nearest_two){centre, service->nearest, distance2, service->nearest2};
    else if (distance2 < service->second2)
        *service = (hm_nearest_two){service->nearest, centre, service->nearest2, distance2};
}

static bool involves(const hm_nearest_two *service, uint32_t centre)
{
    return service->nearest == centre || service->second == centre;
}

static bool may_be_within(const hm_workset *set, size_t curve, const hm_extent *extent,
                          float noise2, float distance2)
{
    return hm_extents_within(&set->extents[curve], extent, distance2 + noise2);
}

/* Looks among all centres for the nearest two of some curves. */
static void reconsider(hm_partition *partition, hm_gauge *gauge, const uint32_t *curves,
                       size_t count)
{
    for (uint32_t j = 0; j < partition->count && count > 0; j++) {
        const hm_extent *extent = &partition->centres[j].extent;
        float noise2 = hm_extent_noise2(extent);
        size_t asked = 0;
        for (const uint32_t *curve = curves; curve < curves + count; curve++) {
            const hm_nearest_two *service = &partition->services[*curve];
            bool known = involves(service, j);
            bool near = may_be_within(partition->set, *curve, extent, noise2, service->second2);
            gauge->queries[asked] = (hm_query){*curve, service->second2, 0};
            asked += near && !known;
        }
        hm_gauge_charge(gauge, count);
        hm_gauge_measure(gauge, hm_partition_line(partition, j), gauge->queries, asked);
        for (const hm_query *q = gauge->queries; q < gauge->queries + asked; q++)
            learn(&partition->services[q->curve], j, q->distance2);
    }
}

static void note_transfer(hm_partition *partition, size_t curve, uint32_t from)
{
    const hm_nearest_two *service = &partition->services[curve];
    if (from == service->nearest || service->nearest == HM_NO_CENTRE)
        return;
    double cost = partition->set->weights[curve] * service->nearest2;
    partition->centres[service->nearest].unsettled += cost;
    if (from != HM_NO_CENTRE)
        partition->centres[from].unsettled += cost;
}

/* Lists the curves for which a centre was, or may now be, one of the nearest two. */
static size_t list_affected(const hm_partition *partition, hm_gauge *gauge, uint32_t centre)
{
    const hm_workset *set = partition->set;
    const hm_extent *extent = &partition->centres[centre].extent;
    float noise2 = hm_extent_noise2(extent);
    size_t asked = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        const hm_nearest_two *service = &partition->services[i];
        bool involved = involves(service, centre);
        bool near = may_be_within(set, i, extent, noise2, service->second2);
        gauge->queries[asked] = (hm_query){i, involved ? INFINITY : service->second2, 0};
        asked += involved || near;
    }
    hm_gauge_charge(gauge, set->count);
    return asked;
}

void hm_partition_place(hm_partition *partition, hm_gauge *gauge, size_t centre, hm_line line)
{
    if (centre == partition->count)
        partition->centres[partition->count++] = (hm_centre){0};
    store_line(partition, centre, line);
    partition->centres[centre].extent = hm_workset_extent(partition->set, line);
    size_t asked = list_affected(partition, gauge, (uint32_t)centre), doubtful = 0;
    hm_gauge_measure(gauge, line, gauge->queries, asked);
    for (const hm_query *q = gauge->queries; q < gauge->queries + asked; q++) {
        hm_nearest_two *service = &partition->services[q->curve], before = *service;
        /* Only a centre that falls behind the old second can let an unknown third through. */
        if (involves(service, (uint32_t)centre) && q->distance2 > before.second2)
            gauge->curves[doubtful++] = q->curve;
        forget(service, (uint32_t)centre);
        learn(service, (uint32_t)centre, q->distance2);
        note_transfer(partition, q->curve, before.nearest);
    }
    reconsider(partition, gauge, gauge->curves, doubtful);
    add_up(partition, gauge);
}

void hm_partition_remove(hm_partition *partition, hm_gauge *gauge, size_t centre)
{
    uint32_t gone = (uint32_t)centre, last = (uint32_t)--partition->count;
    size_t doubtful = 0;
    for (uint32_t i = 0; i < partition->set->count; i++) {
        hm_nearest_two *service = &partition->services[i];
        if (involves(service, gone)) {
            uint32_t before = service->nearest;
            gauge->curves[doubtful++] = i;
            forget(service, gone);
            note_transfer(partition, i, before);
        }
        service->nearest = service->nearest == last ? gone : service->nearest;
        service->second = service->second == last ? gone : service->second;
    }
    store_line(partition, gone, hm_partition_line(partition, last));
    partition->centres[gone] = partition->centres[last];
    hm_gauge_charge(gauge, partition->set->count);
    reconsider(partition, gauge, gauge->curves, doubtful);
    add_up(partition, gauge);
}

double hm_partition_cost_with(const hm_partition *partition, hm_gauge *gauge, hm_line line)
{
    const hm_workset *set = partition->set;
    hm_extent extent = hm_workset_extent(set, line);
    float noise2 = hm_extent_noise2(&extent);
    size_t asked = 0;
    double cost = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        float nearest2 = partition->services[i].nearest2;
        if (may_be_within(set, i, &extent, noise2, nearest2))
            gauge->queries[asked++] = (hm_query){i, nearest2, 0};
        else
            cost += set->weights[i] * nearest2;
    }
    hm_gauge_charge(gauge, set->count);
    hm_gauge_measure(gauge, line, gauge->queries, asked);
    for (const hm_query *q = gauge->queries; q < gauge->queries + asked; q++)
        cost += set->weights[q->curve] * (q->distance2 < q->limit2 ? q->distance2 : q->limit2);
    return cost;
}

hm_patch hm_partition_patch(const hm_partition *partition, hm_gauge *gauge, size_t centre)
{
    const hm_workset *set = partition->set;
    hm_patch patch = {.queries = gauge->neighbours,
                      .allowance = ROUND_WORK / (double)partition->count};
    double weight = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        const hm_nearest_two *service = &partition->services[i];
        if (service->nearest == centre) {
            patch.queries[patch.count++] = (hm_query){i, service->second2, 0};
            weight += set->weights[i];
        } else if (service->second == centre &&
                   service->second2 < WITHIN_REACH * service->nearest2) {
            patch.queries[patch.count++] = (hm_query){i, service->nearest2, 0};
        } else {
            continue;
        }
        patch.cost += set->weights[i] * service->nearest2;
    }
    patch.radius = weight > 0 ? sqrt(partition->centres[centre].cost / weight) : 0;
    hm_gauge_charge(gauge, set->count);
    return patch;
}

bool hm_partition_is_plain(const hm_partition *partition)
{
    double least_loss = INFINITY, most_cost = 0;
    for (size_t j = 0; j < partition->count; j++) {
        least_loss = hm_min(least_loss, partition->centres[j].loss);
        most_cost = hm_max(most_cost, partition->centres[j].cost);
    }
    return least_loss > most_cost;
}

uint32_t hm_partition_draw(const hm_partition *partition, hm_gauge *gauge, size_t least_members)
{
    const hm_workset *set = partition->set;
    bool served = partition->count > 0;
    double total = served ? hm_partition_cost_of(partition, least_members) : 1;
    double left = hm_random_uniform(&gauge->random) * total;
    uint32_t i = 0;
    for (; i + 1 < set->count; i++) {
        const hm_nearest_two *service = &partition->services[i];
        if (!served)
            left -= set->weights[i];
        else if (partition->centres[service->nearest].members >= least_members)
            left -= set->weights[i] * service->nearest2;
        if (left < 0)
            break;
    }
    hm_gauge_charge(gauge, i);
    return i;
}

hm_status hm_partition_export(const hm_partition *partition, hm_batch *out, hm_error *err)
{
    hm_batch_clear(out);
    for (size_t j = 0; j < partition->count; j++)
        HM_TRY(hm_batch_add_line(out, hm_partition_line(partition, j), err));
    return HM_OK;
}
