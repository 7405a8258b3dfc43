#include "core/search/distance/evaluator.h"

#include "core/base/cpu.h"

enum { WORK_PER_BLOCK = 40, WORK_PER_VERTEX = 12, WORK_PER_SPLIT = 80, POINTS_PER_SPLIT = 3 };

hm_status hm_evaluator_init(hm_evaluator *evaluator, const hm_workset *set, hm_workers *workers,
                            bool drives, hm_error *err)
{
    size_t scratch_bytes = hm_kernel_scratch_bytes(set->longest + set->centre_vertices);
    hm_cpu level = hm_cpu_level();
    *evaluator =
        (hm_evaluator){.set = set,
                       .workers = workers,
                       .drives = drives,
                       .kernel = HM_FOR_CPU(level, hm_kernel),
                       .scratch = aligned_alloc(HM_KERNEL_ALIGNMENT, scratch_bytes),
                       .queries = HM_NEW(hm_query, set->count),
                       .neighbours = HM_NEW(hm_query, set->count),
                       .curves = HM_NEW(uint32_t, 2 * set->count),
                       .weights = HM_NEW(double, set->count),
                       .ranked = HM_NEW(hm_weighted_distance, set->trim > 0 ? set->count : 1)};
    bool allocated = evaluator->scratch && evaluator->queries && evaluator->neighbours &&
                     evaluator->curves && evaluator->weights && evaluator->ranked;
    return allocated ? HM_OK : hm_out_of_memory(err);
}

void hm_evaluator_free(hm_evaluator *evaluator)
{
    free(evaluator->scratch);
    free(evaluator->queries);
    free(evaluator->neighbours);
    free(evaluator->curves);
    free(evaluator->weights);
    free(evaluator->ranked);
    *evaluator = (hm_evaluator){0};
}

void hm_evaluator_add_work(hm_evaluator *evaluator, uint64_t work)
{
    evaluator->work += work;
    if (evaluator->drives)
        hm_workers_tick(evaluator->workers, work);
}

/* The work of finding the point of one side that is farthest from the other. */
static uint64_t one_way_work(size_t vertices, size_t other_vertices, size_t splits)
{
    size_t edges = other_vertices - 1;
    return vertices * (WORK_PER_VERTEX + edges) +
           splits * (WORK_PER_SPLIT + POINTS_PER_SPLIT * edges + vertices);
}

static void run_block(hm_evaluator *evaluator, hm_line centre, const hm_query *queries,
                      size_t count, bool wants_contacts, hm_block_answer *answer)
{
    const hm_workset *set = evaluator->set;
    hm_block block;
    block.centre = centre;
    block.scale = set->scale;
    block.tolerance = set->edge_tolerance;
    block.wants_contacts = wants_contacts;
    block.directed = set->directed;
    block.longest = 2;
    for (size_t lane = 0; lane < HM_BLOCK; lane++) {
        block.curves[lane] = set->lines[queries[lane < count ? lane : 0].curve];
        block.limits2[lane] = lane < count ? queries[lane].limit2 : 0;
        block.longest = hm_max_size(block.longest, block.curves[lane].count);
    }
    evaluator->kernel(&block, evaluator->scratch, answer);
    hm_evaluator_add_work(evaluator,
                          WORK_PER_BLOCK +
                              one_way_work(block.longest, centre.count, answer->curve_splits) +
                              one_way_work(centre.count, block.longest, answer->centre_splits));
}

void hm_evaluator_contacts(hm_evaluator *evaluator, hm_line centre, const hm_query *queries,
                           size_t count, hm_block_answer *answer)
{
    run_block(evaluator, centre, queries, count, true, answer);
}

void hm_evaluator_measure(hm_evaluator *evaluator, hm_line centre, hm_query *queries, size_t count)
{
    for (size_t first = 0; first < count; first += HM_BLOCK) {
        size_t size = hm_min_size(count - first, HM_BLOCK);
        hm_block_answer answer;
        run_block(evaluator, centre, queries + first, size, false, &answer);
        for (size_t lane = 0; lane < size; lane++)
            queries[first + lane].distance2 = answer.distances2[lane];
    }
}
