/* Cutting curves at longitude 180 and joining them again. */
#include "core/base/random.h"
#include "stream/result/antimeridian.h"
#include "tests/support/require.h"
#include "tests/support/suite.h"

enum { MOST_VERTICES = 9, MOST_PARTS = MOST_VERTICES, ROUNDS = 2000 };

typedef struct {
    hm_point points[MOST_PARTS][MOST_VERTICES + 2];
    size_t sizes[MOST_PARTS], count;
} cut_curve;

static void take_vertex(void *context, hm_point vertex, bool starts_part)
{
    cut_curve *cut = context;
    cut->count += starts_part;
    cut->points[cut->count - 1][cut->sizes[cut->count - 1]++] = vertex;
}

static bool same_place(hm_point a, hm_point b)
{
    return remainder(a.x - b.x, 360) == 0 && a.y == b.y;
}

/* `rotation` makes another part the first, as other programs may. */
static bool survives_cutting(hm_line line, size_t rotation)
{
    cut_curve cut = {0};
    hm_cut_at_antimeridian(line, take_vertex, &cut);
    hm_batch parts = {.units = HM_LONLAT}, joined = {0};
    hm_error err;
    bool holds = true;
    for (size_t i = 0; i < cut.count; i++) {
        size_t at = (i + rotation) % cut.count;
        hm_line part = {cut.points[at], cut.sizes[at]};
        holds = holds && part.count >= 2 && !hm_crosses_antimeridian(part);
        require(hm_batch_add_line(&parts, part, &err), &err);
    }
    size_t firsts[MOST_PARTS];
    hm_curves view = hm_batch_view(&parts);
    require(hm_join_at_antimeridian(&view, &joined, firsts, &err), &err);
    holds = holds && joined.count == 1 && hm_batch_vertex_total(&joined) == line.count;
    for (size_t i = 0; holds && i < line.count; i++)
        holds = same_place(joined.vertices[i], line.points[i]);
    hm_batch_free(&parts);
    hm_batch_free(&joined);
    return holds;
}

START_TEST(a_cut_curve_is_joined_to_what_it_was)
{
    hm_random random = {18};
    for (int round = 0; round < ROUNDS; round++) {
        hm_point points[MOST_VERTICES];
        size_t count = 2 + hm_random_below(&random, MOST_VERTICES - 1);
        for (size_t i = 0; i < count; i++) {
            double off = hm_random_below(&random, 5) ? 40 * hm_random_uniform(&random) : 0;
            points[i] = (hm_point){hm_random_below(&random, 2) ? 180 - off : off - 180,
                                   160 * hm_random_uniform(&random) - 80};
        }
        if (!survives_cutting((hm_line){points, count}, hm_random_below(&random, MOST_PARTS)))
            ck_abort_msg("round %d", round);
    }
}
END_TEST

START_TEST(parts_of_different_centres_stay_apart)
{
    hm_curves parts = {.count = 2,
                       .vertices = (hm_point[]){{170, 5}, {180, 5}, {-180, 5}, {-170, 5}},
                       .starts = (size_t[]){0, 2, 4},
                       .id_text = "01",
                       .id_starts = (size_t[]){0, 1, 2},
                       .units = HM_LONLAT};
    hm_batch joined = {0};
    size_t firsts[2];
    ASSERT_OK(hm_join_at_antimeridian(&parts, &joined, firsts, &err));
    ck_assert_uint_eq(joined.count, 2);
    hm_batch_free(&joined);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cut_curve_is_joined_to_what_it_was);
    tcase_add_test(tests, parts_of_different_centres_stay_apart);
}
