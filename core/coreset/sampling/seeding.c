/* D^2 sampling (k-means++ seeding) with more than k centres, among a sample of the curves: the next
 * centre is curve p with probability w(p) gap(p)^2 / sum w gap^2. Further rounds oversample from
 * all curves, as in k-means||.
 *
 * Gaps come from sketches at first. If exact distances show that those are far too high, the
 * seeding starts again with exact centres. */
#include "core/coreset/sampling/seeding.h"

#include "core/coreset/sampling/exact_centres.h"
#include "core/coreset/sampling/sampler.h"
#include "core/coreset/sketch/plane.h"
#include "core/geometry/hausdorff.h"

enum {
    MOST_EXTRA_CENTRES = 64, /* up to here there are twice k */
    LEAST_CANDIDATES = 512,
    LEAST_EXACT_CANDIDATES = 128,
    CANDIDATES_PER_CENTRE = 4,
    EXTRA_ROUNDS = 4,
    CENTRES_PER_ROUND = 8,
    ROUND_CANDIDATES = 128,
    CHECKED_CANDIDATES = 48,
    CHECKED_VERTICES = 2048 /* of each; the check is an estimate, and must stay cheap */
};

/* A further round stays only if it promises to leave less than this share of the cost. */
static const double WORTHWHILE_ROUND = 0.5;
/* A gap is loose if it is this many times the exact distance to some centre, beyond rounding. */
static const double LOOSE_GAP = 4, RELATIVE_ROUNDING = 0x1p-16;
/* Sketches are given up if loose gaps make up this share of their cost. */
static const double MOST_LOOSE_SHARE = 0.5;

/* An exact match within this many mean squared distances stands, which adds at most that multiple
 * of the cost. Curves of one route have the same extents, so each would try all of its centres. */
static const double NEAR_ENOUGH2 = 16;

/* A weighted sample of the members, among which centres are chosen. */
typedef struct {
    size_t count, capacity;
    uint32_t *members;
    double *weights;
    float *gaps2;        /* to the nearest centre so far */
    hm_sketch *sketches; /* or else, for exact centres: */
    hm_extents *extents; /* during the check, those of the centres' sources */
} candidates;

typedef struct {
    const hm_bicriteria_problem *problem;
    const hm_executor *executor;
    hm_random *random;
    hm_bicriteria *bicriteria;
    hm_match *matches;
    candidates pool;
    size_t first_centres, most_centres;
    size_t most_vertices; /* in an exact centre */
    uint32_t *sources;    /* the member that each centre was made from */
    bool exact;
    hm_plane_curve curve, source; /* scratch */
} seeding;

static hm_status project_member(const seeding *s, size_t member, hm_plane_curve *to, hm_error *err)
{
    return hm_plane_curve_set(to, &s->executor->sketcher, &s->bicriteria->plane,
                              hm_subset_line(&s->problem->members, member),
                              s->exact ? HM_MAX_VERTICES : CHECKED_VERTICES, err);
}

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
        float gap = s->bicriteria->count ? s->matches[i].gap : INFINITY;
        pool->members[at] = (uint32_t)i;
        pool->weights[at] = s->problem->weights[i] / hm_min(probability, 1);
        pool->gaps2[at] = gap * gap;
    }
}

static hm_status describe_candidates(seeding *s, hm_error *err)
{
    candidates *pool = &s->pool;
    for (size_t i = 0; i < pool->count; i++) {
        if (s->exact) {
            HM_TRY(project_member(s, pool->members[i], &s->curve, err));
            pool->extents[i] = s->curve.extents;
        } else {
            s->executor->sketcher.sketch(&s->bicriteria->plane,
                                         hm_subset_line(&s->problem->members, pool->members[i]),
                                         &pool->sketches[i]);
        }
    }
    return HM_OK;
}

static hm_status add_exact_centre(seeding *s, size_t candidate, hm_error *err)
{
    candidates *pool = &s->pool;
    hm_exact_centres *exact = &s->bicriteria->exact;
    size_t centre = exact->curves.count;
    HM_TRY(project_member(s, pool->members[candidate], &s->curve, err));
    HM_TRY(hm_exact_centres_add_within(exact, &s->curve, s->most_vertices, err));
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->gaps2[i] <= exact->enough2 ||
            hm_extents_gap2(&pool->extents[i], &exact->extents[centre]) >= pool->gaps2[i])
            continue;
        HM_TRY(project_member(s, pool->members[i], &s->curve, err));
        double distance2 = hm_exact_distance2(s->bicriteria, centre, &s->curve, pool->gaps2[i]);
        pool->gaps2[i] = (float)hm_min(distance2, pool->gaps2[i]);
    }
    pool->gaps2[candidate] = 0; /* choosing it again would gain nothing */
    return HM_OK;
}

/* Makes a candidate the next centre, and lowers the candidates' gaps. */
static hm_status add_centre(seeding *s, size_t candidate, hm_error *err)
{
    candidates *pool = &s->pool;
    size_t centre = s->bicriteria->count++;
    HM_ASSERT(centre < s->most_centres);
    s->sources[centre] = pool->members[candidate];
    if (s->exact)
        return add_exact_centre(s, candidate, err);
    s->bicriteria->centres[centre] = pool->sketches[candidate];
    s->executor->sketcher.lower_gaps(pool->sketches, pool->count, &pool->sketches[candidate],
                                     s->bicriteria->directed, pool->gaps2);
    return HM_OK;
}

static void keep_centres(seeding *s, size_t count)
{
    s->bicriteria->count = count;
    s->bicriteria->exact.curves.count = s->exact ? count : 0;
}

/* Before the first centre every gap is infinite, and weight alone counts. */
static double d2_score(const candidates *pool, size_t i)
{
    return pool->weights[i] * (pool->gaps2[i] < INFINITY ? pool->gaps2[i] : 1);
}

static double candidates_cost(const candidates *pool)
{
    double cost = 0;
    for (size_t i = 0; i < pool->count; i++)
        cost += d2_score(pool, i);
    return cost;
}

/* Adds up to `wanted` centres, each a candidate drawn in proportion to its cost. */
static hm_status choose_centres(seeding *s, size_t wanted, hm_error *err)
{
    candidates *pool = &s->pool;
    HM_TRY(describe_candidates(s, err));
    for (size_t found = 0; found < wanted; found++) {
        double total = candidates_cost(pool);
        if (!(total > 0))
            break;
        double left = total * hm_random_uniform(s->random);
        size_t next = 0;
        while (next + 1 < pool->count && (left -= d2_score(pool, next)) >= 0)
            next++;
        HM_TRY(add_centre(s, next, err));
    }
    return HM_OK;
}

static hm_status match_members(seeding *s, hm_error *err)
{
    if (s->exact) {
        double weight = 0;
        for (size_t i = 0; i < s->problem->members.count; i++)
            weight += s->problem->weights[i];
        double *enough2 = &s->bicriteria->exact.enough2;
        double found2 = NEAR_ENOUGH2 * candidates_cost(&s->pool) / weight;
        *enough2 = *enough2 > 0 ? hm_min(*enough2, found2) : found2;
    } else {
        hm_bicriteria_index(s->bicriteria);
    }
    return hm_bicriteria_match(s->bicriteria, &s->problem->members, s->executor, s->matches, err);
}

static hm_status seed(seeding *s, hm_error *err)
{
    keep_centres(s, 0);
    draw_candidates(s,
                    s->pool.capacity - (s->exact ? LEAST_CANDIDATES - LEAST_EXACT_CANDIDATES : 0));
    HM_TRY(choose_centres(s, s->first_centres, err));
    HM_TRY(match_members(s, err));
    /* The first candidates can miss a few far curves, whose cost would then hide all other detail.
     */
    for (int round = 0; round < EXTRA_ROUNDS; round++) {
        size_t count = s->bicriteria->count;
        draw_candidates(s, ROUND_CANDIDATES);
        double before = candidates_cost(&s->pool);
        HM_TRY(choose_centres(s, CENTRES_PER_ROUND, err));
        if (!(candidates_cost(&s->pool) < WORTHWHILE_ROUND * before)) {
            keep_centres(s, count);
            break;
        }
        HM_TRY(match_members(s, err));
    }
    return HM_OK;
}

/* Whether a candidate lies far nearer to the source of some centre than its gap says. */
static hm_status check_gap(seeding *s, size_t candidate, bool *is_loose, hm_error *err)
{
    HM_TRY(project_member(s, s->pool.members[candidate], &s->curve, err));
    double farthest = 0;
    for (size_t i = 0; i < HM_EXTENTS; i++)
        farthest = hm_max(farthest, fabs(s->curve.extents.of[i]));
    double limit = sqrtf(s->pool.gaps2[candidate]) / LOOSE_GAP - farthest * RELATIVE_ROUNDING;
    double limit2 = limit > 0 ? limit * limit : 0;
    *is_loose = false;
    for (size_t centre = 0; centre < s->bicriteria->count && !*is_loose; centre++) {
        if (hm_extents_gap2(&s->curve.extents, &s->pool.extents[centre]) >= limit2)
            continue;
        HM_TRY(project_member(s, s->sources[centre], &s->source, err));
        *is_loose = hm_metric2_below((hm_line){s->curve.vertices, s->curve.count},
                                     (hm_line){s->source.vertices, s->source.count},
                                     s->bicriteria->directed, limit2) < limit2;
    }
    return HM_OK;
}

/* Estimates the share of the sketches' cost that is in loose gaps, from members drawn by cost. */
static hm_status check_sketches(seeding *s, bool *are_loose, hm_error *err)
{
    candidates *pool = &s->pool;
    draw_candidates(s, CHECKED_CANDIDATES);
    for (size_t centre = 0; pool->count > 0 && centre < s->bicriteria->count; centre++) {
        HM_TRY(project_member(s, s->sources[centre], &s->source, err));
        pool->extents[centre] = s->source.extents;
    }
    double loose = 0;
    for (size_t i = 0; i < pool->count; i++) {
        bool is_loose;
        HM_TRY(check_gap(s, i, &is_loose, err));
        loose += is_loose ? d2_score(pool, i) : 0;
    }
    *are_loose = loose > MOST_LOOSE_SHARE * candidates_cost(pool);
    return HM_OK;
}

static hm_status solve(seeding *s, hm_error *err)
{
    candidates *pool = &s->pool;
    size_t room = pool->capacity = LEAST_CANDIDATES + CANDIDATES_PER_CENTRE * s->first_centres;
    pool->members = HM_NEW(uint32_t, room);
    pool->weights = HM_NEW(double, room);
    pool->gaps2 = HM_NEW(float, room);
    pool->sketches = hm_allocate_lines(room * sizeof(hm_sketch));
    pool->extents = HM_NEW(hm_extents, room);
    s->sources = HM_NEW(uint32_t, s->most_centres);
    if (!pool->members || !pool->weights || !pool->gaps2 || !pool->sketches || !pool->extents ||
        !s->sources)
        return hm_out_of_memory(err);
    HM_TRY(hm_bicriteria_reserve(s->bicriteria, s->most_centres, err));
    HM_TRY(seed(s, err));
    HM_TRY(check_sketches(s, &s->exact, err));
    return s->exact ? seed(s, err) : HM_OK;
}

hm_status hm_bicriteria_solve(const hm_bicriteria_problem *problem, const hm_executor *executor,
                              hm_random *random, hm_bicriteria *out, hm_match *matches,
                              hm_error *err)
{
    size_t wanted = problem->goal.k + hm_min_size(problem->goal.k, MOST_EXTRA_CENTRES);
    *out = (hm_bicriteria){.plane = hm_sketch_plane_around(&problem->members),
                           .directed = problem->goal.directed};
    seeding s = {problem, executor, random,
                 out,     matches,  .first_centres = hm_key_block_count(wanted) * HM_LANES};
    s.most_centres = s.first_centres + (size_t)EXTRA_ROUNDS * CENTRES_PER_ROUND;
    s.most_vertices =
        hm_min_size(HM_MAX_EXACT_VERTICES / s.most_centres, HM_MAX_EXACT_CENTRE_VERTICES);
    hm_status status = solve(&s, err);
    free(s.pool.members);
    free(s.pool.weights);
    free(s.pool.gaps2);
    free(s.pool.sketches);
    free(s.pool.extents);
    free(s.sources);
    free(s.curve.vertices);
    free(s.source.vertices);
    return status;
}
