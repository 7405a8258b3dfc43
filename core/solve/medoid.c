#include "core/solve/medoid.h"

#include "core/geometry/hausdorff.h"

enum {
    DRAWS = 32,
    NEAR_CANDIDATES = 5, /* the members nearest the centre */
    DRAWN_CANDIDATES = 4,
    SEVERAL_MEMBERS = 4,
    PAIR_BUDGET = 1 << 27 /* products of vertex counts, for one cluster */
};

typedef struct {
    uint32_t cluster;
    double distance2;
    size_t index;
} member;

typedef struct {
    const member *members; /* by rising distance from the centre */
    size_t count;
    size_t medoid;
    double cost, centre_cost;
} cluster;

typedef struct {
    const hm_curves *plane;
    bool directed;
    cluster *clusters;
} medoid_search;

static int by_cluster_and_distance(const void *first, const void *second)
{
    const member *a = first, *b = second;
    if (a->cluster != b->cluster)
        return a->cluster < b->cluster ? -1 : 1;
    if (a->distance2 != b->distance2)
        return a->distance2 < b->distance2 ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Systematic sampling by weight; a member that is hit several times is listed once. */
typedef struct {
    size_t count;
    const member *members[DRAWS];
    double weights[DRAWS];
} draws;

static draws draw_members(const hm_curves *plane, const cluster *own, size_t wanted)
{
    double total = 0, passed = 0;
    for (size_t i = 0; i < own->count; i++)
        total += hm_weight_at(plane, own->members[i].index);
    draws drawn = {0};
    double step = total / (double)wanted;
    for (size_t i = 0, hits = 0; i < own->count; i++) {
        passed += hm_weight_at(plane, own->members[i].index);
        size_t before = hits;
        while (hits < wanted && ((double)hits + 0.5) * step <= passed)
            hits++;
        if (hits > before) {
            drawn.members[drawn.count] = &own->members[i];
            drawn.weights[drawn.count++] = (double)(hits - before) * step;
        }
    }
    return drawn;
}

/* Takes `candidate` as the medoid if its sum of distances is below `*least`. */
static void try_candidate(const medoid_search *search, cluster *own, const draws *drawn,
                          size_t candidate, double *least)
{
    hm_line line = hm_line_at(search->plane, candidate);
    double sum = 0, cost = 0, centre_cost = 0;
    for (size_t i = 0; i < drawn->count && sum < *least; i++) {
        const member *other = drawn->members[i];
        if (other->index == candidate)
            continue;
        double distance2 =
            hm_metric2(line, hm_line_at(search->plane, other->index), search->directed);
        sum += drawn->weights[i] * sqrt(distance2);
        cost += drawn->weights[i] * distance2;
        centre_cost += drawn->weights[i] * other->distance2;
    }
    if (sum < *least) {
        *least = sum;
        own->medoid = candidate;
        own->cost = cost;
        own->centre_cost = centre_cost;
    }
}

static void find_medoid(void *context, size_t index, unsigned worker)
{
    (void)worker;
    const medoid_search *search = context;
    cluster *own = &search->clusters[index];
    own->medoid = own->count ? own->members[0].index : SIZE_MAX;
    if (own->count < 3)
        return;
    size_t vertices = hm_line_at(search->plane, own->medoid).count;
    size_t pairs = PAIR_BUDGET / vertices / vertices;
    size_t wanted = hm_min_size(pairs / (NEAR_CANDIDATES + DRAWN_CANDIDATES), DRAWS);
    if (wanted < SEVERAL_MEMBERS)
        return;
    draws drawn = draw_members(search->plane, own, wanted);
    double least = INFINITY;
    for (size_t i = 0; i < hm_min_size(own->count, NEAR_CANDIDATES); i++)
        try_candidate(search, own, &drawn, own->members[i].index, &least);
    /* A centre leans toward its farthest members, so the medoid need not be near it. */
    for (size_t i = 0; i < DRAWN_CANDIDATES && drawn.count > 0; i++) {
        const member *next = drawn.members[(2 * i + 1) * drawn.count / (3 * DRAWN_CANDIDATES)];
        if (next >= own->members + hm_min_size(own->count, NEAR_CANDIDATES))
            try_candidate(search, own, &drawn, next->index, &least);
    }
}

static void find_all(const hm_job *job, const hm_sample *sample, member *members, cluster *clusters,
                     size_t cluster_count)
{
    size_t kept = 0;
    for (size_t i = 0; i < sample->plane.count; i++)
        if (!hm_sample_is_outlier(sample, i))
            members[kept++] = (member){sample->labels[i], sample->distances2[i], i};
    qsort(members, kept, sizeof *members, by_cluster_and_distance);
    for (size_t i = kept; i-- > 0;) {
        clusters[members[i].cluster].members = &members[i];
        clusters[members[i].cluster].count++;
    }
    medoid_search search = {&sample->plane, job->info.directed, clusters};
    hm_pool_for(job->pool, cluster_count, find_medoid, &search);
}

hm_status hm_medoids_find(const hm_job *job, const hm_sample *sample, size_t cluster_count,
                          hm_medoids *out, hm_error *err)
{
    *out = (hm_medoids){.members = HM_NEW(size_t, cluster_count)};
    member *members = HM_NEW(member, sample->plane.count);
    cluster *clusters = HM_NEW(cluster, cluster_count);
    bool has_room = out->members && members && clusters;
    if (has_room)
        find_all(job, sample, members, clusters, cluster_count);
    for (size_t c = 0; has_room && c < cluster_count; c++) {
        out->members[c] = clusters[c].medoid;
        if (clusters[c].count >= SEVERAL_MEMBERS) {
            out->cost += clusters[c].cost;
            out->centre_cost += clusters[c].centre_cost;
        }
    }
    free(members);
    free(clusters);
    return has_room ? HM_OK : hm_out_of_memory(err);
}
