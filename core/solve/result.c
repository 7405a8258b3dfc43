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

/* A member's id, or else its position in the input. */
static hm_text name_of(const hm_answer *answer, size_t member, char position[POSITION_TEXT_SIZE])
{
    if (member == SIZE_MAX)
        return (hm_text){"", 0};
    hm_text id = hm_id_at(&answer->solved.curves, member);
    if (id.size > 0)
        return id;
    int size = snprintf(position, POSITION_TEXT_SIZE, "%" PRIu64, answer->solved.positions[member]);
    return (hm_text){position, (size_t)size};
}

static hm_status add_centre(const hm_answer *answer, const hm_cluster *cluster, hm_batch *ordered,
                            hm_error *err)
{
    hm_curves centres = hm_batch_view(&answer->centres);
    char position[POSITION_TEXT_SIZE];
    hm_curve centre = {hm_line_at(&centres, cluster->index), cluster->tally.weight, NAN,
                       name_of(answer, cluster->nearest, position)};
    return hm_batch_add(ordered, &centre, err);
}

/* A centre with no member in the solved set stands for itself. */
static hm_status add_typical(hm_answer *answer, size_t c, hm_batch *typical, hm_error *err)
{
    const hm_cluster *cluster = &answer->clusters[c];
    bool has_member = cluster->medoid != SIZE_MAX;
    hm_curves restored = hm_batch_view(&cluster->restored);
    hm_curve curve = restored.count ? hm_curve_at(&restored, 0)
                     : has_member   ? hm_curve_at(&answer->solved.curves, cluster->medoid)
                                    : hm_curve_at(&answer->result.centres, c);
    char position[POSITION_TEXT_SIZE];
    curve.id = name_of(answer, cluster->medoid, position);
    curve.weight = 1;
    answer->typical_positions[c] =
        has_member ? answer->solved.positions[cluster->medoid] : UINT64_MAX;
    return hm_batch_add(typical, &curve, err);
}

static hm_status publish_typical(hm_answer *answer, hm_error *err)
{
    hm_batch typical = {.units = answer->centres.units};
    hm_status status = HM_OK;
    for (size_t c = 0; c < answer->centres.count && status == HM_OK; c++)
        status = add_typical(answer, c, &typical, err);
    hm_batch_free(status == HM_OK ? &answer->typical : &typical);
    if (status == HM_OK)
        answer->typical = typical;
    answer->result.typical = hm_batch_view(&answer->typical);
    return status;
}

static hm_status make_arrays(hm_answer *answer, hm_error *err)
{
    size_t count = answer->centres.count;
    hm_result *result = &answer->result;
    if (!answer->numbers) {
        result->numbers = answer->numbers = HM_NEW(uint32_t, count);
        result->rms_distances = answer->rms_distances = HM_NEW(double, count);
        result->forward_shares = answer->forward_shares = HM_NEW(double, count);
        result->typical_positions = answer->typical_positions = HM_NEW(uint64_t, count);
        answer->moved = HM_NEW(double, count);
        answer->generations = HM_NEW(uint32_t, count);
        result->moved = answer->is_warm ? answer->moved : NULL;
        result->generations = answer->is_warm ? answer->generations : NULL;
    }
    return answer->numbers && answer->rms_distances && answer->forward_shares &&
                   answer->typical_positions && answer->moved && answer->generations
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
        answer->moved[c] = clusters[c].moved;
        answer->generations[c] = clusters[c].generation;
    }
    for (size_t i = 0; i < answer->solved.curves.count; i++)
        answer->sample.labels[i] = moved_to[answer->sample.labels[i]];
    hm_batch unordered = answer->centres;
    answer->centres = *ordered;
    answer->result.centres = hm_batch_view(ordered);
    *ordered = unordered;
    return publish_typical(answer, err);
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

hm_status hm_result_restore_typical(hm_result *result, const hm_curves *curves, uint64_t first,
                                    hm_error *err)
{
    hm_answer *answer = (hm_answer *)result;
    bool has_changed = false;
    for (size_t c = 0; c < answer->centres.count; c++) {
        hm_cluster *cluster = &answer->clusters[c];
        uint64_t index = answer->typical_positions[c] - first;
        if (cluster->medoid == SIZE_MAX || index >= curves->count)
            continue;
        hm_curves given = hm_curves_slice(curves, (size_t)index, 1);
        hm_text id = hm_id_at(&given, 0), own = hm_id_at(&answer->solved.curves, cluster->medoid);
        if (id.size != own.size || memcmp(id.data, own.data, id.size) != 0 ||
            given.units != answer->centres.units)
            continue;
        HM_TRY(hm_batch_assign(&cluster->restored, &given, err));
        has_changed = true;
    }
    return has_changed ? publish_typical(answer, err) : HM_OK;
}

void hm_result_destroy(hm_result *result)
{
    hm_answer *answer = (hm_answer *)result;
    if (!answer)
        return;
    hm_sample_free(&answer->sample);
    for (size_t c = 0; answer->clusters && c < answer->centres.count; c++)
        hm_batch_free(&answer->clusters[c].restored);
    hm_batch_free(&answer->solution.centres);
    hm_batch_free(&answer->typical);
    hm_batch_free(&answer->centres);
    free(answer->multipliers);
    free(answer->distances);
    free(answer->costs);
    free(answer->silhouettes);
    free(answer->generations);
    free(answer->moved);
    free(answer->typical_positions);
    free(answer->clusters);
    free(answer->numbers);
    free(answer->rms_distances);
    free(answer->forward_shares);
    free(answer);
}
