#include "tests/support/proof_checks.h"

#include "core/geometry/hausdorff.h"
#include "core/geometry/point.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/suite.h"

#include <string.h>

enum { MOST_VERTICES = 64, ASCENT_STEPS = 300, ATTACKS = 12 };

hm_batch awkward_set(uint64_t seed, size_t count, size_t vertices)
{
    static const double weight_decades[] = {0, 2, 12};
    hm_random random = {seed};
    hm_batch set = {0};
    hm_point points[MOST_VERTICES];
    hm_line line = {0};
    bool ragged = seed / AWKWARD_KINDS % 2;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || !ragged || hm_random_uniform(&random) > 0.2)
            line = awkward_curve(&random, (awkward_kind)(seed % AWKWARD_KINDS), points,
                                 ragged ? 1 + hm_random_below(&random, vertices) : vertices);
        hm_curve curve = hm_plain_curve(line);
        curve.weight = pow(10, weight_decades[seed % 3] * (hm_random_uniform(&random) - 0.5));
        ASSERT_OK(hm_batch_add(&set, &curve, &err));
    }
    return set;
}

hm_batch scattered_set(uint64_t seed, size_t count, size_t vertices)
{
    hm_random random = {seed};
    hm_batch set = {0};
    hm_point points[MOST_VERTICES];
    for (size_t i = 0; i < count; i++)
        ASSERT_OK(
            hm_batch_add_line(&set, awkward_curve(&random, SCATTERED, points, vertices), &err));
    return set;
}

double add_translates(hm_batch *set, hm_line route, size_t pairs, hm_random *random)
{
    double cost = 0;
    for (size_t pair = 0; pair < pairs; pair++) {
        double length = 1 + (2 * hm_random_uniform(random)),
               angle = 2 * M_PI * hm_random_uniform(random);
        for (int sign = -1; sign <= 1; sign += 2) {
            hm_point points[MOST_VERTICES];
            for (size_t v = 0; v < route.count; v++)
                points[v] = (hm_point){route.points[v].x + (sign * length * cos(angle)),
                                       route.points[v].y + (sign * length * sin(angle))};
            ASSERT_OK(hm_batch_add_line(set, (hm_line){points, route.count}, &err));
            cost += length * length;
        }
    }
    return cost;
}

double gain_of(const hm_problem *problem, const double *multipliers, hm_line centre)
{
    const hm_curves *curves = &problem->curves;
    double gain = 0;
    for (size_t i = 0; i < curves->count; i++)
        if (multipliers[i] > 0)
            gain += hm_weight_at(curves, i) *
                    hm_max(multipliers[i] -
                               hm_metric2(hm_line_at(curves, i), centre, problem->directed),
                           0);
    return gain;
}

/* The gain if there are multipliers; else the cost, negated, of the curves in the bit set. */
typedef struct {
    const hm_problem *problem;
    const double *multipliers;
    unsigned members;
} objective;

static double value_of(const objective *goal, hm_line centre)
{
    const hm_curves *curves = &goal->problem->curves;
    if (goal->multipliers)
        return gain_of(goal->problem, goal->multipliers, centre);
    double cost = 0;
    for (size_t i = 0; i < curves->count; i++)
        if (goal->members >> i & 1)
            cost += hm_weight_at(curves, i) *
                    hm_metric2(hm_line_at(curves, i), centre, goal->problem->directed);
    return -cost;
}

static double ascend_from(const objective *goal, size_t curve, hm_random *random)
{
    size_t segments = goal->problem->segments;
    hm_line start = hm_line_at(&goal->problem->curves, curve);
    hm_point best[MOST_ATTACK_SEGMENTS + 1], trial[MOST_ATTACK_SEGMENTS + 1];
    for (size_t v = 0; v <= segments; v++)
        best[v] = start.points[v * (start.count - 1) / segments];
    double most = value_of(goal, (hm_line){best, segments + 1}), stride = 20;
    for (int step = 0; step < ASCENT_STEPS; step++) {
        for (size_t v = 0; v <= segments; v++) {
            trial[v].x = best[v].x + (stride * (hm_random_uniform(random) - 0.5));
            trial[v].y = best[v].y + (stride * (hm_random_uniform(random) - 0.5));
        }
        double value = value_of(goal, (hm_line){trial, segments + 1});
        stride *= value > most ? 1.5 : 0.93;
        if (value > most)
            memcpy(best, trial, (segments + 1) * sizeof *best);
        most = hm_max(most, value);
    }
    return most;
}

double attack_gain(const hm_problem *problem, const double *multipliers, hm_random *random)
{
    const hm_curves *curves = &problem->curves;
    objective goal = {problem, multipliers, 0};
    size_t attacks = hm_min_size(curves->count, ATTACKS);
    double most = 0;
    for (size_t i = 0; i < attacks; i++)
        most = hm_max(most, ascend_from(&goal, i * curves->count / attacks, random));
    return most;
}

static size_t heaviest_member(const hm_curves *curves, unsigned members)
{
    size_t heaviest = (size_t)__builtin_ctz(members);
    for (size_t i = 0; i < curves->count; i++)
        if (members >> i & 1 && hm_weight_at(curves, i) > hm_weight_at(curves, heaviest))
            heaviest = i;
    return heaviest;
}

static double weight_of(const hm_curves *curves, unsigned members)
{
    double weight = 0;
    for (size_t i = 0; i < curves->count; i++)
        weight += members >> i & 1 ? hm_weight_at(curves, i) : 0;
    return weight;
}

double brute_force_cost(const hm_problem *problem, hm_random *random)
{
    const hm_curves *curves = &problem->curves;
    size_t k = problem->k;
    ck_assert_uint_le(curves->count, MOST_BRUTE_FORCE_CURVES);
    double alone[1 << MOST_BRUTE_FORCE_CURVES] = {0}, best[1 << MOST_BRUTE_FORCE_CURVES];
    unsigned all = (1U << curves->count) - 1;
    for (unsigned members = k == 1 && problem->trim == 0 ? all : 1; members <= all; members++)
        alone[members] = -ascend_from(&(objective){problem, NULL, members},
                                      heaviest_member(curves, members), random);
    memcpy(best, alone, sizeof best);
    for (size_t clusters = 2; clusters <= k; clusters++)
        for (unsigned members = all; members > 0; members--)
            for (unsigned part = members; part > 0; part = (part - 1) & members)
                best[members] = hm_min(best[members], alone[part] + best[members ^ part]);
    double least = best[all];
    for (unsigned members = 1; members < all && problem->trim > 0; members++)
        if (weight_of(curves, all ^ members) <=
            problem->trim * weight_of(curves, all) * (1 + 1e-15))
            least = hm_min(least, best[members]);
    return least;
}

double evidenced_bound(const hm_problem *problem, const hm_certificate *certificate)
{
    double total = 0;
    for (size_t i = 0; i < problem->curves.count; i++)
        total += hm_weight_at(&problem->curves, i) *
                 (certificate->multipliers[i] -
                  (problem->trim > 0 ? problem->trim * certificate->tau : 0));
    return total - ((double)problem->k * certificate->gain_bound);
}
