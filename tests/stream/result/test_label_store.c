/* The cut that a trim makes, against its definition, and labels that wait for it. */
#include "core/base/random.h"
#include "stream/result/label_store.h"
#include "tests/support/suite.h"

#include <string.h>

enum { MOST_CURVES = 20000, SOURCES = 3 };

typedef struct {
    hm_point points[MOST_CURVES];
    size_t starts[MOST_CURVES + 1];
    double weights[MOST_CURVES];
    hm_origin origins[MOST_CURVES];
    size_t count, seen;
    double outlier_weight, farthest_kept, weight_at_cut;
    bool is_in_order;
} trial;

static hm_status take_labels(void *context, const hm_labels *labels, hm_error *err)
{
    (void)err;
    trial *run = context;
    for (size_t i = 0; i < labels->count; i++, run->seen++) {
        double distance = labels->distances[i], weight = run->weights[run->seen];
        run->is_in_order &= labels->position + i == run->seen &&
                            distance == run->points[run->seen].x &&
                            labels->origins[i].row == run->seen &&
                            strcmp(labels->origins[i].source, run->origins[run->seen].source) == 0;
        if (labels->clusters[i] == HM_OUTLIER) {
            run->outlier_weight += weight;
        } else if (distance >= run->farthest_kept) {
            run->weight_at_cut = weight + (distance > run->farthest_kept ? 0 : run->weight_at_cut);
            run->farthest_kept = distance;
        }
    }
    return HM_OK;
}

/* Points on a line from the one centre, with many ties in every other trial. */
static double fill(trial *run, hm_random *random, bool has_ties)
{
    static const char *const sources[SOURCES] = {"a.csv", "b.csv", "a longer name.csv"};
    double total = 0;
    for (size_t i = 0; i < run->count; i++) {
        double distance = exp2(20 * hm_random_uniform(random) - 10);
        run->points[i] = (hm_point){has_ties ? floor(distance / 100) : (float)distance, 0};
        run->starts[i + 1] = i + 1;
        total += run->weights[i] = (double)(1 + hm_random_below(random, 4));
        run->origins[i] =
            (hm_origin){.source = sources[hm_random_below(random, SOURCES)], .row = i};
    }
    return total;
}

START_TEST(the_outliers_are_the_most_that_fit_in_the_trim)
{
    static const size_t counts[] = {1, 2, 7, 100, 1000, MOST_CURVES};
    hm_random random = {(uint64_t)_i};
    trial *run = calloc(1, sizeof *run);
    run->count = counts[_i / 2];
    run->is_in_order = true;
    double total = fill(run, &random, _i % 2);
    hm_centres *centres;
    ASSERT_OK(hm_centres_read("centres", "POINT (0 0)", 11, NULL, &centres, &err));
    hm_label_options how;
    hm_label_options_init(&how, sizeof how);
    how.trim = 0.9 * hm_random_uniform(&random);
    how.details = true;
    hm_assigner *assigner;
    ASSERT_OK(
        hm_assigner_create(centres, &how, &(hm_label_sink){run, take_labels}, &assigner, &err));
    hm_curves curves = {.count = run->count,
                        .vertices = run->points,
                        .starts = run->starts,
                        .weights = run->weights};
    ASSERT_OK(hm_assigner_add(assigner, &curves, run->origins, &err));
    ck_assert_uint_eq(run->seen, 0);
    ASSERT_OK(hm_assigner_finish(assigner, &err));

    ck_assert(run->seen == run->count && run->is_in_order);
    ck_assert_double_le(run->outlier_weight, how.trim * total);
    ck_assert_double_gt(run->outlier_weight + run->weight_at_cut, how.trim * total);
    hm_assigner_destroy(assigner);
    hm_centres_destroy(centres);
    free(run);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_outliers_are_the_most_that_fit_in_the_trim, 0, 12);
}
