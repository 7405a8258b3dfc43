#include "core/solve/job.h"

#include "core/base/scalar.h"
#include "core/base/sized.h"
#include "core/coreset/options.h"

static const hm_solve_options DEFAULTS = {.certify = true, .tidy = 0.003};

/* Tidying and measuring come after the timed stages, so these end a little early. */
static const double CLOSING_SECONDS = 0.5, MOST_CLOSING_SHARE = 0.1;

void hm_solve_options_init(hm_solve_options *options, size_t size)
{
    hm_sized_init(options, size, &DEFAULTS, sizeof DEFAULTS);
}

static hm_status resolve(hm_solve_options *options, const hm_clusterer_info *info, hm_error *err)
{
    options->auto_k |= info->auto_k && options->k == 0 && options->least_k == 0 && !options->start;
    options->auto_segments |= info->auto_segments && options->segments == 0 && !options->start;
    if (options->k == 0)
        options->k = info->options.k;
    if (options->segments == 0)
        options->segments = info->options.segments;
    if (options->segments == 0)
        options->segments = info->only_segments ? 1 : HM_DEFAULT_SEGMENTS;
    if (options->epsilon == 0)
        options->epsilon = info->options.epsilon;

    if (options->k > info->options.k)
        return hm_fail(err, HM_ERR_ARGUMENT, "k is %zu, but the summary was made for at most %zu",
                       options->k, info->options.k);
    if (options->least_k > options->k)
        return hm_fail(err, HM_ERR_ARGUMENT, "the range of k runs backwards, from %zu to %zu",
                       options->least_k, options->k);
    if (options->auto_k && options->least_k > 0)
        return hm_fail(err, HM_ERR_ARGUMENT, "`k` is either automatic or a range");
    if (!(options->trim >= 0 && options->trim < 1))
        return hm_fail(err, HM_ERR_ARGUMENT, "`trim` is %g, expected a share from 0 to below 1",
                       options->trim);
    HM_TRY(hm_options_check_goal(options->segments, options->epsilon, err));
    if (!(options->time_limit >= 0))
        return hm_fail(err, HM_ERR_ARGUMENT, "the time limit is %g, expected 0 or more seconds",
                       options->time_limit);
    if (!(options->tidy >= 0 && options->tidy <= 1))
        return hm_fail(err, HM_ERR_ARGUMENT, "tidy is %g, expected a number from 0 to 1",
                       options->tidy);
    return HM_OK;
}

static hm_status check_start(const hm_job *job, const hm_curves *start, hm_error *err)
{
    HM_TRY(hm_curves_check(start, 0, err));
    if (job->info.curves > 0 && start->units != job->info.units)
        return hm_fail(err, HM_ERR_ARGUMENT, "the starting centres are in %s and the curves in %s",
                       hm_units_name(start->units), hm_units_name(job->info.units));
    if (job->options.least_k > 0 || job->options.auto_k || job->options.auto_segments)
        return hm_fail(err, HM_ERR_ARGUMENT, "starting centres need a fixed `k` and `segments`");
    if (!hm_centres_are_allowed(start, job->options.k, job->options.segments))
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "expected at most %zu starting centres, each of 2 to %zu vertices; see `k` "
                       "and `segments`",
                       job->options.k, job->options.segments + 1);
    return HM_OK;
}

hm_status hm_job_begin(hm_job *job, const hm_clusterer *clusterer, const hm_solve_options *options,
                       hm_error *err)
{
    *job = (hm_job){.clusterer = clusterer,
                    .info = *hm_clusterer_describe(clusterer),
                    .options = DEFAULTS,
                    .coreset_count = hm_coreset_count(clusterer),
                    .cost = INFINITY};
    HM_TRY(
        hm_sized_read(&job->options, sizeof job->options, options, "hm_solve_options_init", err));
    HM_TRY(resolve(&job->options, &job->info, err));
    if (job->options.start) {
        HM_TRY(check_start(job, job->options.start, err));
        job->last.centres = *job->options.start;
    } else if (job->options.warm_start) {
        job->last = hm_clusterer_last_centres(clusterer);
    }
    double limit = job->options.time_limit;
    if (limit > 0)
        job->deadline = hm_clock() + limit - hm_min(CLOSING_SECONDS, MOST_CLOSING_SHARE * limit);
    return hm_pool_create(job->info.options.threads, &job->pool, err);
}

void hm_job_end(hm_job *job)
{
    hm_pool_destroy(job->pool);
}

bool hm_job_is_over(const hm_job *job)
{
    return job->interrupted || (job->deadline > 0 && hm_clock() >= job->deadline);
}

static bool relay_progress(void *context, double cost, double lower_bound)
{
    hm_job *job = context;
    if (!job->holds_figures) {
        job->cost = isfinite(cost) ? cost : job->cost;
        job->lower_bound = hm_max(job->lower_bound, lower_bound);
    }
    if (job->options.progress && !job->interrupted)
        job->interrupted =
            !job->options.progress(job->options.context, job->cost, job->lower_bound);
    return !job->interrupted;
}

static bool relay_progress_in_time(void *context, double cost, double lower_bound)
{
    return relay_progress(context, cost, lower_bound) && !hm_job_is_over(context);
}

hm_problem hm_job_stage(hm_job *job, const hm_curves *plane, double time_share)
{
    job->watch = (hm_watch){.progress = relay_progress_in_time, .context = job};
    if (job->deadline > 0 && time_share > 0) {
        double now = hm_clock();
        job->watch.deadline = now + time_share * hm_max(job->deadline - now, 0);
    }
    return (hm_problem){.curves = *plane,
                        .k = job->options.k,
                        .segments = job->options.segments,
                        .seed = job->info.options.seed,
                        .pool = job->pool,
                        .watch = &job->watch,
                        .directed = job->info.directed,
                        .trim = job->options.trim};
}

hm_problem hm_job_closing_stage(hm_job *job, const hm_curves *plane)
{
    hm_problem problem = hm_job_stage(job, plane, 0);
    job->watch.progress = relay_progress;
    return problem;
}

hm_status hm_job_search(hm_job *job, const hm_curves *plane, double effort, double time_share,
                        hm_solution *solution, hm_error *err)
{
    hm_problem problem = hm_job_stage(job, plane, job->options.certify ? 0 : time_share);
    return hm_search(&problem, effort, solution, err);
}
