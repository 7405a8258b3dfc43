#include "core/search/gauge.h"

#include "core/base/cpu.h"

enum {
    WORK_PER_BLOCK = 40,
    WORK_PER_VERTEX = 12,
    WORK_BETWEEN_POLLS = 500000 /* a few milliseconds */
};

hm_status hm_gauge_init(hm_gauge *gauge, const hm_workset *set, hm_crew *crew, bool drives,
                        hm_error *err)
{
    size_t scratch_bytes = hm_kernel_scratch_bytes(set->longest + set->centre_vertices);
    hm_cpu level = hm_cpu_level();
    *gauge = (hm_gauge){.set = set,
                        .crew = crew,
                        .drives = drives,
                        .kernel = HM_FOR_CPU(level, hm_kernel),
                        .scratch = aligned_alloc(HM_KERNEL_ALIGNMENT, scratch_bytes),
                        .queries = HM_NEW(hm_query, set->count),
                        .neighbours = HM_NEW(hm_query, set->count),
                        .curves = HM_NEW(uint32_t, 2 * set->count)};
    bool allocated = gauge->scratch && gauge->queries && gauge->neighbours && gauge->curves;
    return allocated ? HM_OK : hm_out_of_memory(err);
}

void hm_gauge_free(hm_gauge *gauge)
{
    free(gauge->scratch);
    free(gauge->queries);
    free(gauge->neighbours);
    free(gauge->curves);
    *gauge = (hm_gauge){0};
}

void hm_gauge_charge(hm_gauge *gauge, uint64_t work)
{
    gauge->work += work;
    gauge->work_since_poll += work;
    if (gauge->drives && gauge->work_since_poll >= WORK_BETWEEN_POLLS) {
        gauge->work_since_poll = 0;
        hm_crew_poll(gauge->crew);
    }
}

static void run_block(hm_gauge *gauge, hm_line centre, const hm_query *queries, size_t count,
                      bool wants_contacts, hm_block_answer *answer)
{
    const hm_workset *set = gauge->set;
    hm_block block;
    block.centre = centre;
    block.scale = set->scale;
    block.tolerance = set->edge_tolerance;
    block.wants_contacts = wants_contacts;
    block.longest = 2;
    for (size_t lane = 0; lane < HM_BLOCK; lane++) {
        block.curves[lane] = set->lines[queries[lane < count ? lane : 0].curve];
        block.limits2[lane] = lane < count ? queries[lane].limit2 : 0;
        block.longest = hm_max_size(block.longest, block.curves[lane].count);
    }
    gauge->kernel(&block, gauge->scratch, answer);
    hm_gauge_charge(gauge, WORK_PER_BLOCK + 2 * block.longest * centre.count +
                               WORK_PER_VERTEX * (block.longest + centre.count));
}

void hm_gauge_contacts(hm_gauge *gauge, hm_line centre, const hm_query *queries, size_t count,
                       hm_block_answer *answer)
{
    run_block(gauge, centre, queries, count, true, answer);
}

void hm_gauge_measure(hm_gauge *gauge, hm_line centre, hm_query *queries, size_t count)
{
    for (size_t first = 0; first < count; first += HM_BLOCK) {
        size_t size = hm_min_size(count - first, HM_BLOCK);
        hm_block_answer answer;
        run_block(gauge, centre, queries + first, size, false, &answer);
        for (size_t lane = 0; lane < size; lane++)
            queries[first + lane].distance2 = answer.distances2[lane];
    }
}
