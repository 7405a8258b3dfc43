/* Greedy addition, then eager swaps as in Schubert and Rousseeuw's FasterPAM. With a trim, entries
 * are capped at the last cut, so that outliers attract no medoid. */
#include "core/solve/choice/k_medoids.h"

#include "core/base/scalar.h"
#include "core/solve/choice/silhouette.h"

enum { MOST_PASSES = 10, CUT_ROUNDS = 2 };
static const double LEAST_SAVING = 1e-4; /* of the cost, for a swap */

hm_status hm_k_medoids_begin(hm_k_medoids *state, hm_error *err)
{
    state->medoids = HM_NEW(size_t, state->count);
    state->nearest = HM_NEW(size_t, state->count);
    state->first2 = HM_NEW(double, state->count);
    state->second2 = HM_NEW(double, state->count);
    state->losses = HM_NEW(double, state->count);
    state->cut2 = INFINITY;
    return state->medoids && state->nearest && state->first2 && state->second2 && state->losses
               ? HM_OK
               : hm_out_of_memory(err);
}

static void assign(hm_k_medoids *state)
{
    for (size_t i = 0; i < state->count; i++)
        state->first2[i] = state->second2[i] = INFINITY;
    for (size_t m = 0; m < state->k; m++) {
        const double *row = state->matrix + state->medoids[m] * state->count;
        for (size_t i = 0; i < state->count; i++) {
            state->nearest[i] = row[i] < state->first2[i] ? m : state->nearest[i];
            state->second2[i] = hm_min(state->second2[i], hm_max(row[i], state->first2[i]));
            state->first2[i] = hm_min(state->first2[i], row[i]);
        }
    }
}

static size_t best_addition(const hm_k_medoids *state)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t x = 0; x < state->count; x++) {
        const double *row = state->matrix + x * state->count;
        double cost = 0;
        for (size_t i = 0; i < state->count; i++)
            cost += state->weights[i] * hm_min(hm_min(row[i], state->first2[i]), state->cut2);
        if (cost < least) {
            least = cost;
            best = x;
        }
    }
    return best;
}

/* Swapping x for medoid m changes the cost by loss(m) - gain: the gain is what x saves with every
 * medoid kept, and the loss what m's curves then pay for moving to x or to their second nearest. */
static bool try_swap(hm_k_medoids *state, size_t x)
{
    const double *row = state->matrix + x * state->count;
    double gain = 0;
    memset(state->losses, 0, state->k * sizeof *state->losses);
    for (size_t i = 0; i < state->count; i++) {
        double offered = hm_min(row[i], state->cut2), with = hm_min(offered, state->first2[i]);
        gain += state->weights[i] * (hm_min(state->first2[i], state->cut2) - with);
        state->losses[state->nearest[i]] +=
            state->weights[i] * (hm_min(offered, state->second2[i]) - with);
    }
    size_t cheapest = 0;
    for (size_t m = 1; m < state->k; m++)
        cheapest = state->losses[m] < state->losses[cheapest] ? m : cheapest;
    if (gain - state->losses[cheapest] <= LEAST_SAVING * state->cost)
        return false;
    state->medoids[cheapest] = x;
    assign(state);
    return true;
}

static hm_status measure(hm_k_medoids *state, hm_error *err)
{
    return hm_trimmed_cost(state->first2, state->weights, state->count, state->trim, &state->cost,
                           &state->cut2, err);
}

hm_status hm_k_medoids_grow(hm_k_medoids *state, hm_error *err)
{
    assign(state);
    size_t added = best_addition(state);
    state->medoids[state->k++] = added;
    assign(state);
    for (int round = 0; round < (state->trim > 0 ? CUT_ROUNDS : 1); round++) {
        HM_TRY(measure(state, err));
        size_t failures = 0;
        for (size_t step = 0; step < MOST_PASSES * state->count && failures < state->count; step++)
            failures = try_swap(state, step % state->count) ? 0 : failures + 1;
    }
    return measure(state, err);
}

double hm_k_medoids_silhouette(const hm_k_medoids *state)
{
    double sum = 0, weight = 0;
    for (size_t i = 0; i < state->count; i++) {
        if (state->first2[i] > state->cut2)
            continue;
        weight += state->weights[i];
        sum += state->weights[i] * hm_silhouette_of(state->first2[i], state->second2[i]);
    }
    return state->k < 2 ? NAN : sum / weight;
}

void hm_k_medoids_free(hm_k_medoids *state)
{
    free(state->medoids);
    free(state->nearest);
    free(state->first2);
    free(state->second2);
    free(state->losses);
}
