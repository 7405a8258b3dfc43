/* One reduction by sensitivity sampling. Curve i survives with probability p = min(1, t s(i)),
 * where s is its sensitivity and t sets the size. Its weight is divided by p (Horvitz-Thompson), so
 * every cost stays unbiased. */
#include "core/coreset/sampling/bucket.h"

#include "core/base/scalar.h"

#include <float.h>
#include <string.h>

enum { MOST_SCALE_STEPS = 64 };

/* Aiming slightly low keeps rounding from adding one curve too many. */
static const double SIZE_MARGIN = 1 - 1e-9;
static const double CLOSE_ENOUGH = 1 + 1e-4;

static bool is_in_pane(const hm_store *store, const hm_ageing *ageing, size_t i, size_t panes_back)
{
    return panes_back == HM_EVERY_PANE ||
           panes_back == hm_ageing_panes_back(ageing, hm_stored_moment(store, i));
}

/* One block, which the allocator hands out again for the next reduction without new page faults. */
static hm_status allocate(hm_bucket *bucket, size_t room, hm_error *err)
{
    size_t item = 4 * sizeof(double) + sizeof(hm_match) + 2 * sizeof(uint32_t) + sizeof(uint16_t);
    bucket->weights = malloc(hm_max_size(room, 1) * item);
    if (!bucket->weights)
        return hm_out_of_memory(err);
    bucket->estimates = bucket->weights + room;
    bucket->inclusions = bucket->estimates + room;
    bucket->sensitivities = bucket->inclusions + room;
    bucket->matches = (hm_match *)(bucket->sensitivities + room);
    bucket->members = (uint32_t *)(bucket->matches + room);
    bucket->order = bucket->members + room;
    bucket->masks = (uint16_t *)(bucket->order + room);
    return HM_OK;
}

hm_status hm_bucket_gather(hm_bucket *bucket, const hm_store *store, const hm_ageing *ageing,
                           hm_bucket_choice choice, hm_error *err)
{
    *bucket = (hm_bucket){.store = store, .coresets = choice.coresets};
    HM_TRY(allocate(bucket, store->curves.count, err));
    double coresets = hm_coresets_among(choice.coresets);
    size_t memberships = 0;
    for (size_t i = 0; i < store->curves.count; i++) {
        const hm_entry *entry = &store->entries[i];
        uint16_t masks = entry->coresets & choice.coresets;
        if (!masks || !is_in_pane(store, ageing, i, choice.panes_back))
            continue;
        double weight = store->curves.weights[i] * hm_stored_decay(store, ageing, i);
        if (weight == 0)
            continue;
        size_t at = bucket->count++;
        bucket->members[at] = (uint32_t)i;
        bucket->weights[at] = weight;
        bucket->estimates[at] = weight * hm_coresets_among(masks) / (coresets * entry->inclusion);
        bucket->inclusions[at] = entry->inclusion;
        bucket->masks[at] = masks;
        memberships += hm_coresets_among(masks);
    }
    bucket->size = (double)memberships / coresets;
    return HM_OK;
}

static void mix_in_content(const hm_bucket *bucket, hm_random *random)
{
    const uint64_t multiplier = 0x9fb21c651e98df25U;
    uint64_t digest = 0;
    for (size_t i = 0; i < bucket->count; i++) {
        uint64_t content = hm_bits_of(bucket->matches[i].gap) ^ bucket->matches[i].centre;
        digest = (digest ^ digest >> 32 ^ content) * multiplier;
        digest += bucket->store->entries[bucket->members[i]].position;
    }
    hm_point origin = bucket->bicriteria.plane.origin;
    digest = hm_mix(hm_mix(digest, hm_bits_of(origin.x)), hm_bits_of(origin.y));
    random->state = hm_mix(random->state, digest);
}

hm_status hm_bucket_measure(hm_bucket *bucket, hm_bicriteria_goal goal, const hm_executor *executor,
                            hm_random *random, hm_error *err)
{
    hm_subset members = {hm_batch_view(&bucket->store->curves), bucket->members, bucket->count};
    hm_bicriteria_problem problem = {members, bucket->estimates, goal};
    HM_TRY(
        hm_bicriteria_solve(&problem, executor, random, &bucket->bicriteria, bucket->matches, err));
    mix_in_content(bucket, random);
    bucket->rates = HM_NEW(hm_rate, bucket->bicriteria.count);
    if (!bucket->rates)
        return hm_out_of_memory(err);
    hm_sensitivity_rates(bucket->estimates, bucket->matches, bucket->count,
                         bucket->bicriteria.count, bucket->rates);
    return HM_OK;
}

/* The factor on the sensitivities at which `memberships` survive, a probability being at most 1.
 * Each step undershoots, so stopping early errs on the small side. */
static double find_scale(const hm_bucket *bucket, double memberships)
{
    const double *sensitivities = bucket->sensitivities;
    double scale = 0;
    for (int step = 0; step < MOST_SCALE_STEPS; step++) {
        double certain = 0, sensitivity_sum = 0;
        for (size_t i = 0; i < bucket->count; i++) {
            double masks = hm_coresets_among(bucket->masks[i]);
            double is_certain = sensitivities[i] * scale >= 1;
            certain += masks * is_certain;
            sensitivity_sum += masks * (1 - is_certain) * sensitivities[i];
        }
        double next =
            sensitivity_sum > 0 ? hm_max((memberships - certain) / sensitivity_sum, scale) : scale;
        if (next <= scale * CLOSE_ENOUGH)
            return next;
        scale = next;
    }
    return scale;
}

/* Within a stratum the order is the input's. `starts` is zeroed scratch. */
static void order_by_stratum(hm_bucket *bucket, uint32_t *starts)
{
    for (size_t i = 0; i < bucket->count; i++)
        starts[hm_stratum(bucket->rates, bucket->matches[i]) + 1]++;
    for (size_t stratum = 0; stratum < bucket->bicriteria.count * HM_BANDS; stratum++)
        starts[stratum + 1] += starts[stratum];
    for (size_t i = 0; i < bucket->count; i++)
        bucket->order[starts[hm_stratum(bucket->rates, bucket->matches[i])]++] = (uint32_t)i;
}

static void thin(hm_bucket *bucket, double scale, hm_random *random)
{
    hm_sampler samplers[HM_MAX_CORESETS];
    for (size_t i = 0; i < HM_MAX_CORESETS; i++)
        samplers[i] = hm_sampler_start(random);
    for (size_t step = 0; step < bucket->count; step++) {
        size_t i = bucket->order[step];
        double probability = hm_min(bucket->sensitivities[i] * scale, 1);
        unsigned survivors = 0;
        for (unsigned left = bucket->masks[i]; left; left &= left - 1) {
            int coreset = __builtin_ctz(left);
            bool taken = hm_sampler_take(&samplers[coreset], probability, random);
            survivors |= (unsigned)taken << coreset;
        }
        /* A curve of inclusion 1 is in every coreset, and one of inclusion 0 in none. */
        HM_ASSERT(probability < 1 || survivors == bucket->masks[i]);
        HM_ASSERT(probability > 0 || survivors == 0);
        bucket->inclusions[i] *= probability;
        bucket->masks[i] = (uint16_t)survivors;
    }
}

hm_status hm_bucket_reduce(hm_bucket *bucket, double size, hm_random *random, hm_error *err)
{
    uint32_t *starts = HM_NEW(uint32_t, bucket->bicriteria.count * HM_BANDS + 1);
    if (!starts)
        return hm_out_of_memory(err);
    order_by_stratum(bucket, starts);
    free(starts);
    for (size_t i = 0; i < bucket->count; i++)
        bucket->sensitivities[i] = hm_sensitivity(bucket->rates, bucket->matches[i],
                                                  bucket->weights[i] / bucket->inclusions[i]);
    double scale = find_scale(bucket, size * hm_coresets_among(bucket->coresets) * SIZE_MARGIN);
    thin(bucket, scale, random);
    for (size_t c = 0; c < bucket->bicriteria.count; c++) {
        bucket->rates[c].base = hm_min(bucket->rates[c].base * scale, DBL_MAX);
        bucket->rates[c].slope = hm_min(bucket->rates[c].slope * scale, DBL_MAX);
    }
    return HM_OK;
}

void hm_bucket_free(hm_bucket *bucket)
{
    free(bucket->weights);
    hm_bicriteria_free(&bucket->bicriteria);
    free(bucket->rates);
    *bucket = (hm_bucket){0};
}
