#include "core/solve/choice/k_rules.h"

#include "core/base/array.h"
#include "core/base/scalar.h"

static const double SHARP_DROP = 2.2, LEAST_SHARP_GAIN = 0.5;
static const double LITTLE_SAVING = 0.05;

size_t hm_find_elbow(const double *costs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (costs[i] == 0)
            return i;
    size_t elbow = count - 1;
    double deepest = 0, whole_fall = log(costs[0] / costs[count - 1]);
    for (size_t i = 1; i + 1 < count; i++) {
        double depth = log(costs[0] / costs[i]) - whole_fall * (double)i / (double)(count - 1);
        if (depth > deepest) {
            deepest = depth;
            elbow = i;
        }
    }
    return elbow;
}

/* gain(k) = (k / 2) * log(cost(k - 1) / cost(k)). Curves spread evenly over d dimensions cost
 * about k^(-2/d), so without clusters this stays near 1/d for every k. */
static double gain(const hm_cost_curve *curve, size_t k)
{
    double before = curve->costs[k - 2], after = curve->costs[k - 1];
    return before > after ? (double)k / 2 * log(before / after) : 0;
}

/* Krzanowski and Lai's ratio of successive gains, against the best of the next few. */
static bool gain_drops_after(const hm_cost_curve *curve, size_t k)
{
    double later = 0;
    for (size_t next = k + 1; next <= hm_min_size(k + HM_K_LOOK_AHEAD, curve->count); next++)
        later = hm_max(later, gain(curve, next));
    return k < curve->count && gain(curve, k) >= hm_max(SHARP_DROP * later, LEAST_SHARP_GAIN);
}

static bool more_save_little(const hm_cost_curve *curve, size_t k)
{
    size_t last = hm_min_size(k + HM_K_LOOK_AHEAD, curve->count);
    return last > k && curve->costs[last - 1] >=
                           curve->costs[k - 1] * pow(1 - LITTLE_SAVING, (double)(last - k));
}

size_t hm_choose_k(const hm_cost_curve *curve, const char **rule)
{
    /* A route has at least two tracks. The last drop is taken, as groups of routes give one too. */
    *rule = "the last k after which further routes gain far less";
    for (size_t k = hm_min_size(curve->most, curve->curves / 2); k >= 2; k--)
        if (gain_drops_after(curve, k))
            return k;
    for (size_t k = 1;; k++) {
        if (curve->costs[k - 1] <= curve->close_cost)
            *rule = "the first k whose routes follow the tracks closely, as no k stands out";
        else if (more_save_little(curve, k))
            *rule =
                "the first k after which a route saves under 5% of the cost, as no k stands out";
        else if (k * k >= curve->curves)
            *rule = "the root of the number of tracks, as no k stands out";
        else if (k == curve->most)
            *rule = "the most allowed, as no k stands out and further routes still gain";
        else
            continue;
        return k;
    }
}
