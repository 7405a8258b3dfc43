/* From a solution in the plane to centres and clusters as the user sees them. */
#include "core/geometry/earth.h"
#include "core/geometry/point.h"
#include "core/solve/answer.h"

enum { DIRECTION_SAMPLES = 8 };

/* About a hundredth of a millimetre, which is below the projection's own error. */
static const double STEPS_PER_DEGREE = 1e10;

typedef struct {
    hm_point at[DIRECTION_SAMPLES];
} resampled;

/* Points spread evenly by length, symmetric under reversal. */
static resampled resample(hm_line line)
{
    double length = 0, passed = 0;
    for (size_t i = 1; i < line.count; i++)
        length += sqrt(hm_distance2(line.points[i - 1], line.points[i]));
    resampled result;
    size_t edge = 0;
    for (size_t s = 0; s < DIRECTION_SAMPLES; s++) {
        double wanted = length * ((double)s + 0.5) / DIRECTION_SAMPLES;
        result.at[s] = line.points[line.count - 1];
        for (; edge + 1 < line.count; edge++) {
            double step = sqrt(hm_distance2(line.points[edge], line.points[edge + 1]));
            if (passed + step > wanted) {
                result.at[s] =
                    hm_lerp(line.points[edge], line.points[edge + 1], (wanted - passed) / step);
                break;
            }
            passed += step;
        }
    }
    return result;
}

/* Positive if the two match better as they run than with one reversed; 0 if either is a point. */
static double agreement(const resampled *a, const resampled *b)
{
    double sum = 0;
    for (size_t s = 0, mirror = DIRECTION_SAMPLES - 1; s < mirror; s++, mirror--)
        sum += hm_dot(hm_minus(a->at[s], a->at[mirror]), hm_minus(b->at[s], b->at[mirror]));
    return sum;
}

static void reverse_centre(hm_batch *centres, size_t c)
{
    for (size_t i = centres->starts[c], j = centres->starts[c + 1] - 1; i < j; i++, j--) {
        hm_point first = centres->vertices[i];
        centres->vertices[i] = centres->vertices[j];
        centres->vertices[j] = first;
    }
}

/* Turns each centre to run the way that most of its members' weight does, unless the distance has
 * already decided that. */
static hm_status orient_centres(const hm_job *job, hm_answer *answer, hm_error *err)
{
    typedef struct {
        resampled centre;
        double with, against;
    } vote;
    hm_curves centres = hm_batch_view(&answer->solution.centres);
    const hm_sample *sample = &answer->sample;
    vote *votes = HM_NEW(vote, centres.count);
    if (!votes)
        return hm_out_of_memory(err);
    for (size_t c = 0; c < centres.count; c++)
        votes[c].centre = resample(hm_line_at(&centres, c));
    for (size_t i = 0; i < sample->plane.count; i++) {
        vote *own = &votes[sample->labels[i]];
        resampled member = resample(hm_line_at(&sample->plane, i));
        double sign = agreement(&member, &own->centre);
        if (sign != 0 && !hm_sample_is_outlier(sample, i))
            *(sign > 0 ? &own->with : &own->against) += hm_weight_at(&sample->plane, i);
    }
    for (size_t c = 0; c < centres.count; c++) {
        double with = votes[c].with, against = votes[c].against;
        bool turns = against > with && !job->info.directed;
        answer->clusters[c].forward_share =
            with + against > 0 ? (turns ? against : with) / (with + against) : 1;
        if (turns)
            reverse_centre(&answer->solution.centres, c);
    }
    free(votes);
    return HM_OK;
}

static void find_nearest_members(hm_answer *answer)
{
    const hm_sample *sample = &answer->sample;
    for (size_t c = 0; c < answer->solution.centres.count; c++)
        answer->clusters[c].nearest = SIZE_MAX;
    for (size_t i = 0; i < sample->plane.count; i++) {
        size_t *nearest = &answer->clusters[sample->labels[i]].nearest;
        if (*nearest == SIZE_MAX || sample->distances2[i] < sample->distances2[*nearest])
            *nearest = i;
    }
}

/* A vertex that the centre shares with its nearest member comes back as that was given, so that a
 * cost of 0 stays 0. */
static hm_point in_degrees(const hm_job *job, const hm_sample *sample, size_t member, hm_point p)
{
    if (member != SIZE_MAX) {
        hm_curves given = hm_batch_view(&sample->coreset.curves);
        hm_line projected = hm_line_at(&sample->plane, member);
        for (size_t i = 0; i < projected.count; i++) {
            if (projected.points[i].x == p.x && projected.points[i].y == p.y) {
                hm_point own = hm_line_at(&given, member).points[i];
                return (hm_point){remainder(own.x, 360), own.y};
            }
        }
    }
    hm_plane_unproject(job->origin, &p, 1, &p);
    return (hm_point){round(p.x * STEPS_PER_DEGREE) / STEPS_PER_DEGREE,
                      round(p.y * STEPS_PER_DEGREE) / STEPS_PER_DEGREE};
}

/* Afterwards the solution is the image of the centres, so all figures are of what is reported. */
static hm_status leave_plane(const hm_job *job, hm_answer *answer, hm_error *err)
{
    hm_curves view = hm_batch_view(&answer->solution.centres);
    hm_batch *centres = &answer->centres;
    view.units = job->info.units;
    HM_TRY(hm_batch_assign(centres, &view, err));
    for (size_t c = 0; c < centres->count && view.units == HM_LONLAT; c++)
        for (size_t i = centres->starts[c]; i < centres->starts[c + 1]; i++)
            centres->vertices[i] =
                in_degrees(job, &answer->sample, answer->clusters[c].nearest, centres->vertices[i]);
    view = hm_batch_view(centres);
    return hm_job_project(job, &view, &answer->solution.centres, err);
}

static void measure_scale_error(const hm_curves *plane, hm_result *result)
{
    double weight = 0, sum = 0;
    for (size_t i = 0; i < plane->count; i++) {
        hm_line line = hm_line_at(plane, i);
        for (size_t v = 0; v < line.count; v++) {
            double error = hm_plane_scale_error(line.points[v]);
            sum += hm_weight_at(plane, i) * error / (double)line.count;
            result->worst_scale_error = hm_max(result->worst_scale_error, error);
        }
        weight += hm_weight_at(plane, i);
    }
    result->mean_scale_error = sum / weight;
}

hm_status hm_answer_describe(const hm_job *job, hm_answer *answer, hm_error *err)
{
    answer->clusters = HM_NEW(hm_cluster, answer->solution.centres.count);
    if (!answer->clusters)
        return hm_out_of_memory(err);
    HM_TRY(hm_sample_measure(job, &answer->sample, &answer->solution.centres, err));
    find_nearest_members(answer);
    HM_TRY(orient_centres(job, answer, err));
    HM_TRY(leave_plane(job, answer, err));
    if (job->info.units == HM_LONLAT) {
        answer->result.plane_origin = job->origin;
        measure_scale_error(&answer->sample.plane, &answer->result);
    }
    return hm_sample_measure(job, &answer->sample, &answer->solution.centres, err);
}
