/* Choosing k: k-medoids gives a cost for every k on a small coreset, and a rule reads them. */
#include "core/geometry/simplify.h"
#include "core/solve/answer.h"
#include "core/solve/choice/k_medoids.h"
#include "core/solve/choice/k_rules.h"

enum { SAMPLE_CURVES = 600, MOST_VERTICES = 24 };
static const double TOLERANCE = 0.002, CLOSE_SHARE = 0.05; /* of a curve's extent */

typedef struct {
    hm_batch sample, simplified;
    double *matrix;
    hm_k_medoids medoids;
    size_t *history; /* the medoids of k = 1, then those of k = 2, and so on */
} k_choice;

/* Adds `line` with 2 to `most` vertices. */
static hm_status add_simplified(hm_batch *batch, hm_line line, size_t most, hm_error *err)
{
    size_t kept[HM_MAX_SEGMENTS + 1];
    hm_point points[HM_MAX_SEGMENTS + 1];
    hm_simplified simplified;
    HM_TRY(hm_simplify(line, TOLERANCE * hm_line_extent(line), most, kept, &simplified, err));
    size_t count = hm_max_size(simplified.count, 2);
    for (size_t v = 0; v < count; v++)
        points[v] = line.points[kept[hm_min_size(v, simplified.count - 1)]];
    return hm_batch_add_line(batch, (hm_line){points, count}, err);
}

static hm_status fill_matrix(const hm_job *job, k_choice *choice, hm_error *err)
{
    hm_curves curves = hm_batch_view(&choice->sample);
    size_t count = curves.count;
    for (size_t i = 0; i < count; i++)
        HM_TRY(add_simplified(&choice->simplified, hm_line_at(&curves, i), MOST_VERTICES, err));
    if (!(choice->matrix = HM_NEW(double, count *count)))
        return hm_out_of_memory(err);
    curves = hm_batch_view(&choice->simplified);
    hm_distance_options how = {sizeof how, job->info.directed, job->info.options.threads, NULL};
    HM_TRY(hm_curves_pairwise(&curves, NULL, 0, count, &how, choice->matrix, err));
    for (size_t i = 0; i < count * count; i++)
        choice->matrix[i] *= choice->matrix[i];
    return HM_OK;
}

static double close_cost(const hm_curves *plane)
{
    double weight = 0, sum = 0;
    for (size_t i = 0; i < plane->count; i++) {
        weight += hm_weight_at(plane, i);
        sum += hm_weight_at(plane, i) * hm_line_extent(hm_line_at(plane, i));
    }
    return weight * (CLOSE_SHARE * sum / weight) * (CLOSE_SHARE * sum / weight);
}

/* Lowers `*count` if the job is interrupted. */
static hm_status try_each_k(hm_job *job, hm_answer *answer, k_choice *choice, size_t *count,
                            hm_error *err)
{
    hm_k_medoids *state = &choice->medoids;
    *state = (hm_k_medoids){.matrix = choice->matrix,
                            .weights = choice->sample.weights,
                            .count = choice->sample.count,
                            .trim = job->options.trim};
    HM_TRY(hm_k_medoids_begin(state, err));
    HM_TRY(hm_answer_reserve_costs(answer, *count, err));
    if (!(choice->history = HM_NEW(size_t, *count * (*count + 1) / 2)))
        return hm_out_of_memory(err);
    hm_watch *watch = hm_job_closing_stage(job, &answer->sample.plane).watch;
    size_t *next = choice->history;
    do {
        HM_TRY(hm_k_medoids_grow(state, err));
        answer->costs[state->k - 1] = state->cost;
        answer->silhouettes[state->k - 1] = hm_k_medoids_silhouette(state);
        memcpy(next, state->medoids, state->k * sizeof *next);
        next += state->k;
    } while (state->k < *count && hm_watch_continues(watch, INFINITY, 0));
    *count = state->k;
    return HM_OK;
}

static hm_status choose(hm_job *job, hm_answer *answer, k_choice *choice, hm_error *err)
{
    size_t most = job->options.k = hm_min_size(job->options.k, HM_MOST_AUTO_K);
    HM_TRY(hm_job_reduce(job, &answer->sample.plane, SAMPLE_CURVES, &choice->sample, err));
    HM_TRY(fill_matrix(job, choice, err));
    hm_curves sample = hm_batch_view(&choice->sample);
    size_t count = hm_min_size(most + HM_K_LOOK_AHEAD, sample.count);
    HM_TRY(try_each_k(job, answer, choice, &count, err));
    hm_result *result = &answer->result;
    result->least_k = 1;
    result->cost_count = hm_min_size(most, count);
    hm_cost_curve curve = {answer->costs, count, result->cost_count, sample.count,
                           close_cost(&sample)};
    size_t k = job->options.k = hm_choose_k(&curve, &result->k_rule);
    for (size_t m = 0; m < k; m++)
        HM_TRY(add_simplified(&answer->solution.centres,
                              hm_line_at(&sample, choice->history[k * (k - 1) / 2 + m]),
                              job->options.segments + 1, err));
    return HM_OK;
}

hm_status hm_answer_choose_k(hm_job *job, hm_answer *answer, hm_error *err)
{
    k_choice choice = {0};
    hm_status status = choose(job, answer, &choice, err);
    hm_batch_free(&choice.sample);
    hm_batch_free(&choice.simplified);
    hm_k_medoids_free(&choice.medoids);
    free(choice.matrix);
    free(choice.history);
    return status;
}
