/* Cluster numbers that last from one result to the next, by greedy matching of the centres. */
#include "core/geometry/nearest.h"
#include "core/solve/answer.h"

static const uint32_t UNNUMBERED = UINT32_MAX;
static const double NEW_ROUTE_DISTANCE = 2; /* times the RMS distance */

typedef struct {
    hm_batch last;                                   /* in the plane */
    const uint32_t *last_numbers, *last_generations; /* may be NULL */
    bool directed;
    bool *taken;
    /* One round: the last centres still open, and each present centre's claim on one of them. */
    hm_batch open;
    size_t *open_index, *winner;
    uint32_t *claim;
    double *claim_distance2;
} matching;

/* Each unnumbered centre claims the nearest open one, which goes to its nearest claimant. */
static hm_status run_round(matching *m, hm_answer *answer, size_t *matched, hm_error *err)
{
    hm_curves last = hm_batch_view(&m->last), present = hm_batch_view(&answer->solution.centres);
    hm_batch_clear(&m->open);
    for (size_t i = 0; i < last.count; i++) {
        if (m->taken[i])
            continue;
        m->open_index[m->open.count] = i;
        m->winner[m->open.count] = SIZE_MAX;
        HM_TRY(hm_batch_add_line(&m->open, hm_line_at(&last, i), err));
    }
    hm_curves unclaimed = hm_batch_view(&m->open);
    HM_TRY(
        hm_nearest_by(&present, &unclaimed, m->directed, NULL, m->claim, m->claim_distance2, err));
    for (size_t c = 0; c < present.count; c++) {
        size_t *winner = &m->winner[m->claim[c]];
        if (answer->clusters[c].number == UNNUMBERED &&
            (*winner == SIZE_MAX || m->claim_distance2[c] < m->claim_distance2[*winner]))
            *winner = c;
    }
    for (size_t f = 0; f < unclaimed.count; f++) {
        if (m->winner[f] == SIZE_MAX)
            continue;
        size_t index = m->open_index[f];
        hm_cluster *cluster = &answer->clusters[m->winner[f]];
        cluster->number = m->last_numbers ? m->last_numbers[index] : (uint32_t)index;
        cluster->generation = m->last_generations ? m->last_generations[index] : 0;
        cluster->moved = sqrt(m->claim_distance2[m->winner[f]]);
        m->taken[index] = true;
        ++*matched;
    }
    return HM_OK;
}

static bool is_in_use(const hm_answer *answer, uint32_t number)
{
    for (size_t c = 0; c < answer->centres.count; c++)
        if (answer->clusters[c].number == number)
            return true;
    return false;
}

/* A route is new if it lies outside the spread of the tracks about it. A number that comes into
 * use may have served before, so it starts above every generation there is. */
static void raise_generations(const matching *m, hm_answer *answer)
{
    uint32_t latest = 0;
    for (size_t i = 0; m->last_generations && i < m->last.count; i++)
        latest = m->last_generations[i] > latest ? m->last_generations[i] : latest;
    double overall2 = answer->result.cost / answer->result.weight;
    for (size_t c = 0; c < answer->centres.count; c++) {
        hm_cluster *cluster = &answer->clusters[c];
        double own2 = cluster->tally.weight > 0 ? cluster->tally.cost / cluster->tally.weight : 0;
        if (isnan(cluster->moved))
            cluster->generation = latest + 1;
        else if (cluster->moved > NEW_ROUTE_DISTANCE * sqrt(hm_max(own2, overall2)))
            cluster->generation++;
    }
}

static hm_status match(matching *m, hm_answer *answer, hm_error *err)
{
    size_t count = answer->centres.count;
    for (size_t c = 0; c < count; c++)
        answer->clusters[c].number = UNNUMBERED;
    for (size_t matched = 0; matched < hm_min_size(count, m->last.count);)
        HM_TRY(run_round(m, answer, &matched, err));
    uint32_t fresh = 0;
    for (size_t c = 0; c < count; c++) {
        if (answer->clusters[c].number != UNNUMBERED)
            continue;
        while (is_in_use(answer, fresh))
            fresh++;
        answer->clusters[c].number = fresh;
    }
    raise_generations(m, answer);
    answer->numbers_kept = true;
    return HM_OK;
}

hm_status hm_answer_keep_numbers(const hm_job *job, hm_answer *answer, hm_error *err)
{
    hm_last_centres last = job->last;
    size_t before = last.centres.count, now = answer->centres.count;
    answer->is_warm = job->options.warm_start;
    for (size_t c = 0; c < now; c++)
        answer->clusters[c].moved = NAN;
    if (before == 0)
        return HM_OK;
    matching m = {.last_numbers = last.numbers,
                  .last_generations = last.generations,
                  .directed = job->info.directed,
                  .taken = HM_NEW(bool, before),
                  .open_index = HM_NEW(size_t, before),
                  .winner = HM_NEW(size_t, before),
                  .claim = HM_NEW(uint32_t, now),
                  .claim_distance2 = HM_NEW(double, now)};
    hm_status status = m.taken && m.open_index && m.winner && m.claim && m.claim_distance2
                           ? hm_job_project(job, &last.centres, &m.last, err)
                           : hm_out_of_memory(err);
    if (status == HM_OK)
        status = match(&m, answer, err);
    hm_batch_free(&m.last);
    hm_batch_free(&m.open);
    free(m.taken);
    free(m.open_index);
    free(m.winner);
    free(m.claim);
    free(m.claim_distance2);
    return status;
}

hm_status hm_clusterer_remember(hm_clusterer *clusterer, const hm_result *result, hm_error *err)
{
    hm_last_centres last = {.centres = {.count = result->centres.count,
                                        .vertices = result->centres.vertices,
                                        .starts = result->centres.starts,
                                        .units = result->centres.units},
                            .numbers = result->numbers,
                            .generations = result->generations};
    return hm_clusterer_set_last_centres(clusterer, &last, err);
}
