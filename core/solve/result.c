/* The public face of an answer: clusters in order, in the result's arrays. */
#include "core/solve/answer.h"

#include <inttypes.h>
#include <stdio.h>

enum { POSITION_TEXT_SIZE = 24 };

static int by_number(const void *first, const void *second)
{
    const hm_cluster *a = first, *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

static int by_falling_weight(const void *first, const void *second)
{
    const hm_cluster *a = first, *b = second;
    if (a->tally.weight != b->tally.weight)
        return a->tally.weight < b->tally.weight ? 1 : -1;
    return (a->index > b->index) - (a->index < b->index);
}

static hm_status add_centre(const hm_answer *answer, const hm_cluster *cluster, hm_batch *ordered,
                            hm_error *err)
{
    hm_curves centres = hm_batch_view(&answer->centres);
    hm_curve centre = hm_plain_curve(hm_line_at(&centres, cluster->index));
    centre.weight = cluster->tally.weight;
    char position[POSITION_TEXT_SIZE];
    if (cluster->typical != SIZE_MAX) {
        centre.id = hm_id_at(&answer->solved.curves, cluster->typical);
        if (centre.id.size == 0) {
            int size = snprintf(position, sizeof position, "%" PRIu64,
                                answer->sample.coreset.positions[cluster->typical]);
            centre.id = (hm_text){position, (size_t)size};
        }
    }
    return hm_batch_add(ordered, &centre, err);
}

static hm_status make_arrays(hm_answer *answer, hm_error *err)
{
    size_t count = answer->centres.count;
    if (!answer->numbers) {
        answer->result.numbers = answer->numbers = HM_NEW(uint32_t, count);
        answer->result.rms_distances = answer->rms_distances = HM_NEW(double, count);
        answer->result.forward_shares = answer->forward_shares = HM_NEW(double, count);
    }
    return answer->numbers && answer->rms_distances && answer->forward_shares
               ? HM_OK
               : hm_out_of_memory(err);
}

static hm_status publish_into(hm_answer *answer, hm_batch *ordered, uint32_t *moved_to,
                              hm_error *err)
{
    size_t count = answer->centres.count;
    hm_cluster *clusters = answer->clusters;
    HM_TRY(make_arrays(answer, err));
    for (uint32_t c = 0; c < count; c++)
        clusters[c].index = c;
    qsort(clusters, count, sizeof *clusters, answer->numbers_kept ? by_number : by_falling_weight);
    for (size_t c = 0; c < count; c++)
        HM_TRY(add_centre(answer, &clusters[c], ordered, err));
    for (uint32_t c = 0; c < count; c++) {
        hm_tally tally = clusters[c].tally;
        moved_to[clusters[c].index] = c;
        answer->numbers[c] = answer->numbers_kept ? clusters[c].number : c;
        answer->rms_distances[c] = tally.weight > 0 ? sqrt(tally.cost / tally.weight) : 0;
        answer->forward_shares[c] = clusters[c].forward_share;
    }
    for (size_t i = 0; i < answer->solved.curves.count; i++)
        answer->sample.labels[i] = moved_to[answer->sample.labels[i]];
    hm_batch unordered = answer->centres;
    answer->centres = *ordered;
    answer->result.centres = hm_batch_view(ordered);
    *ordered = unordered;
    return HM_OK;
}

hm_status hm_answer_publish(hm_answer *answer, uint32_t *moved_to, hm_error *err)
{
    hm_batch ordered = {.units = answer->centres.units};
    uint32_t *own = moved_to ? NULL : HM_NEW(uint32_t, answer->centres.count);
    hm_status status = moved_to || own
                           ? publish_into(answer, &ordered, moved_to ? moved_to : own, err)
                           : hm_out_of_memory(err);
    hm_batch_free(&ordered);
    free(own);
    return status;
}

hm_status hm_result_make_exact(hm_result *result, const hm_labeller *labeller, uint32_t *moved_to,
                               hm_error *err)
{
    hm_answer *answer = (hm_answer *)result;
    size_t count;
    const hm_tally *tallies = hm_labeller_tallies(labeller, &count);
    if (count != answer->centres.count)
        return hm_fail(err, HM_ERR_ARGUMENT, "the labeller has %zu centres and the result %zu",
                       count, answer->centres.count);
    hm_tally total = {0, 0};
    for (size_t c = 0; c < count; c++) {
        total.weight += tallies[c].weight;
        total.cost += tallies[c].cost;
    }
    const double summing_tolerance = 1e-4;
    if (fabs(total.weight - result->weight) > summing_tolerance * result->weight)
        return hm_fail(err, HM_ERR_DATA,
                       "the labelled curves weigh %.10g but the clustered ones %.10g, so they are "
                       "not the same input",
                       total.weight, result->weight);
    for (size_t c = 0; c < count; c++)
        answer->clusters[c].tally = tallies[c];
    result->cost = result->cost_low = result->cost_high = total.cost;
    result->cost_exact = true;
    if (result->statistical_lower_bound > total.cost)
        result->statistical_lower_bound = total.cost;
    return hm_answer_publish(answer, moved_to, err);
}

void hm_result_destroy(hm_result *result)
{
    hm_answer *answer = (hm_answer *)result;
    if (!answer)
        return;
    hm_sample_free(&answer->sample);
    hm_batch_free(&answer->solution.centres);
    hm_batch_free(&answer->centres);
    free(answer->multipliers);
    free(answer->costs);
    free(answer->clusters);
    free(answer->numbers);
    free(answer->rms_distances);
    free(answer->forward_shares);
    free(answer);
}
