/* D^2 sampling (k-means++ seeding) with more than k centres, on a sample of the sketches: the next
 * centre is curve p with probability w(p) gap(p)^2 / sum w gap^2. Further rounds oversample from
 * all curves, as in k-means||. */
#include "core/coreset/sampling/bicriteria.h"

#include "core/base/array.h"
#include "core/coreset/sampling/sampler.h"
#include "core/coreset/sketch/plane.h"

#include <string.h>

enum {
    MOST_EXTRA_CENTRES = 64, /* up to here there are twice k */
    LEAST_CANDIDATES = 512,
    CANDIDATES_PER_CENTRE = 4,
    EXTRA_ROUNDS = 4,
    CENTRES_PER_ROUND = 8,
    ROUND_CANDIDATES = 128,
    VERTICES_PER_TASK = 8192,
    CACHE_LINE = 64
};

/* A further round stays only if it promises to leave less than this share of the cost. */
static const double WORTHWHILE_ROUND = 0.5;

static void *allocate_lines(size_t bytes)
{
    return aligned_alloc(CACHE_LINE, hm_max_size(bytes, CACHE_LINE));
}

/* Makes room for `capacity` centres and holds none. Free it after a failure too. */
static hm_status create(hm_bicriteria *bicriteria, hm_sketch_plane plane, size_t capacity,
                        hm_error *err)
{
    *bicriteria = (hm_bicriteria){.plane = plane};
    bicriteria->centres = allocate_lines(capacity * sizeof(hm_sketch));
    bicriteria->keys = allocate_lines(hm_key_block_count(capacity) * sizeof(hm_key_block));
    return bicriteria->centres && bicriteria->keys ? HM_OK : hm_out_of_memory(err);
}

/* Brings the keys up to date, once centres have been added. */
static void index_keys(hm_bicriteria *bicriteria)
{
    for (size_t first = 0; first < bicriteria->count; first += HM_LANES) {
        hm_sketch group[HM_LANES] = {0};
        hm_key_block *block = &bicriteria->keys[first / HM_LANES];
        size_t count = hm_min_size(bicriteria->count - first, HM_LANES);
        memcpy(group, bicriteria->centres + first, count * sizeof *group);
        hm_sketcher_portable().keys(group, block);
        for (size_t unused = count; unused < HM_LANES; unused++)
            block->odd_norm2[unused] = INFINITY;
    }
}

hm_status hm_bicriteria_copy(hm_bicriteria *copy, const hm_bicriteria *from, hm_error *err)
{
    HM_TRY(create(copy, from->plane, from->count, err));
    memcpy(copy->centres, from->centres, from->count * sizeof *from->centres);
    copy->count = from->count;
    copy->directed = from->directed;
    index_keys(copy);
    return HM_OK;
}

void hm_bicriteria_free(hm_bicriteria *bicriteria)
{
    free(bicriteria->centres);
    free(bicriteria->keys);
    *bicriteria = (hm_bicriteria){0};
}

typedef struct {
    const hm_bicriteria *bicriteria;
    const hm_subset *subset;
    const hm_sketcher *sketcher;
    hm_match *matches;
    size_t tasks;
} match_job;

static void match_part(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const match_job *job = context;
    size_t count = job->subset->count;
    job->sketcher->match(job->bicriteria, job->subset, task * count / job->tasks,
                         (task + 1) * count / job->tasks, job->matches);
}

void hm_bicriteria_match(const hm_bicriteria *bicriteria, const hm_subset *subset,
                         const hm_executor *executor, hm_match *matches)
{
    size_t mean_vertices = hm_vertex_total(&subset->curves) / subset->curves.count;
    size_t work =
        subset->count * (hm_max_size(mean_vertices, HM_LANES) + bicriteria->count / HM_LANES);
    match_job job = {bicriteria, subset, &executor->sketcher, matches, work / VERTICES_PER_TASK};
    job.tasks = hm_max_size(hm_min_size(job.tasks, subset->count), 1);
    hm_pool_for(executor->pool, job.tasks, match_part, &job);
}

/* A weighted sample of the members, among which centres are chosen. */
typedef struct {
    size_t count, capacity;
    hm_sketch *sketches;
    double *weights;
    float *gaps2; /* to the nearest centre so far */
} candidates;

typedef struct {
    const hm_bicriteria_problem *problem;
    const hm_executor *executor;
    hm_random *random;
    hm_bicriteria *bicriteria;
    hm_match *matches;
    candidates pool;
} seeding;

static double candidate_score(const seeding *s, size_t member)
{
    if (s->bicriteria->count == 0)
        return 1;
    double gap = s->matches[member].gap;
    return s->problem->weights[member] * gap * gap;
}

/* Draws about `wanted` members: evenly at first, and by their cost once there are centres. */
static void draw_candidates(seeding *s, size_t wanted)
{
    const hm_subset *members = &s->problem->members;
    candidates *pool = &s->pool;
    double total = 0;
    for (size_t i = 0; i < members->count; i++)
        total += candidate_score(s, i);
    double rate = (double)wanted / total;
    hm_sampler sampler = hm_sampler_start(s->random);
    pool->count = 0;
    for (size_t i = 0; total > 0 && i < members->count && pool->count < pool->capacity; i++) {
        double probability = candidate_score(s, i) * rate;
        if (!hm_sampler_take(&sampler, probability, s->random))
            continue;
        size_t at = pool->count++;
        s->executor->sketcher.sketch(&s->bicriteria->plane, hm_subset_line(members, i),
                                     &pool->sketches[at]);
        float gap = s->bicriteria->count ? s->matches[i].gap : INFINITY;
        pool->weights[at] = s->problem->weights[i] / (probability < 1 ? probability : 1);
        pool->gaps2[at] = gap * gap;
    }
}

/* Before the first centre every gap is infinite, and weight alone counts. */
static double d2_score(const candidates *pool, size_t i)
{
    return pool->weights[i] * (pool->gaps2[i] < INFINITY ? pool->gaps2[i] : 1);
}

/* Chooses up to `wanted` candidates, each in proportion to its cost. Returns how many. */
static size_t choose_centres(seeding *s, size_t wanted, uint32_t *chosen)
{
    candidates *pool = &s->pool;
    for (size_t found = 0; found < wanted; found++) {
        double total = 0;
        for (size_t i = 0; i < pool->count; i++)
            total += d2_score(pool, i);
        if (!(total > 0))
            return found;
        double left = total * hm_random_uniform(s->random);
        size_t next = 0;
        while (next + 1 < pool->count && (left -= d2_score(pool, next)) >= 0)
            next++;
        chosen[found] = (uint32_t)next;
        s->executor->sketcher.lower_gaps(pool->sketches, pool->count, &pool->sketches[next],
                                         s->bicriteria->directed, pool->gaps2);
    }
    return wanted;
}

static double candidates_cost(const candidates *pool)
{
    double cost = 0;
    for (size_t i = 0; i < pool->count; i++)
        cost += pool->weights[i] * pool->gaps2[i];
    return cost;
}

static void adopt_centres(seeding *s, const uint32_t *chosen, size_t count)
{
    for (size_t i = 0; i < count; i++)
        s->bicriteria->centres[s->bicriteria->count++] = s->pool.sketches[chosen[i]];
    index_keys(s->bicriteria);
    hm_bicriteria_match(s->bicriteria, &s->problem->members, s->executor, s->matches);
}

/* The first candidates can miss a few far curves, whose cost would then hide all other detail. */
static bool oversample(seeding *s)
{
    uint32_t chosen[CENTRES_PER_ROUND];
    draw_candidates(s, ROUND_CANDIDATES);
    double before = candidates_cost(&s->pool);
    size_t count = choose_centres(s, CENTRES_PER_ROUND, chosen);
    if (!(candidates_cost(&s->pool) < WORTHWHILE_ROUND * before))
        return false;
    adopt_centres(s, chosen, count);
    return true;
}

static void seed(seeding *s, size_t centres, uint32_t *chosen)
{
    draw_candidates(s, s->pool.capacity);
    adopt_centres(s, chosen, choose_centres(s, centres, chosen));
    for (int round = 0; round < EXTRA_ROUNDS; round++)
        if (!oversample(s))
            break;
}

hm_status hm_bicriteria_solve(const hm_bicriteria_problem *problem, const hm_executor *executor,
                              hm_random *random, hm_bicriteria *out, hm_match *matches,
                              hm_error *err)
{
    size_t wanted = problem->goal.k + hm_min_size(problem->goal.k, MOST_EXTRA_CENTRES);
    size_t centres = hm_key_block_count(wanted) * HM_LANES;
    HM_TRY(create(out, hm_sketch_plane_around(&problem->members),
                  centres + (size_t)EXTRA_ROUNDS * CENTRES_PER_ROUND, err));
    out->directed = problem->goal.directed;
    size_t room = LEAST_CANDIDATES + CANDIDATES_PER_CENTRE * centres;
    seeding s = {problem,
                 executor,
                 random,
                 out,
                 matches,
                 .pool = {.capacity = room,
                          .sketches = allocate_lines(room * sizeof(hm_sketch)),
                          .weights = HM_NEW(double, room),
                          .gaps2 = HM_NEW(float, room)}};
    uint32_t *chosen = HM_NEW(uint32_t, centres);
    bool ready = chosen && s.pool.sketches && s.pool.weights && s.pool.gaps2;
    if (ready)
        seed(&s, centres, chosen);
    free(chosen);
    free(s.pool.sketches);
    free(s.pool.weights);
    free(s.pool.gaps2);
    return ready ? HM_OK : hm_out_of_memory(err);
}
