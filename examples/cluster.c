/* Clusters tracks that a program holds in memory, and prints the two routes that they follow.
 *
 *     cc cluster.c $(pkg-config --cflags --libs hausmeans) -o cluster && ./cluster
 */
#include <hausmeans.h>

#include <stdio.h>
#include <stdlib.h>

enum { TRACKS = 200, VERTICES = 3, LANES = 5 };

/* Three tracks in four cross a hill and the rest a valley, each in one of five lanes. */
static hm_status add_tracks(hm_clusterer *clusterer, hm_error *err)
{
    for (int i = 0; i < TRACKS; i++) {
        double lane = i % LANES, height = i % 4 == 0 ? -50 : 50;
        hm_point vertices[VERTICES] = {{0, lane}, {100, height + lane}, {200, lane}};
        size_t starts[] = {0, VERTICES};
        hm_curves track = {.count = 1, .vertices = vertices, .starts = starts, .units = HM_PLANAR};
        hm_status status = hm_clusterer_add(clusterer, &track, err);
        if (status != HM_OK)
            return status;
    }
    return HM_OK;
}

static void print_result(const hm_result *result)
{
    const hm_curves *centres = &result->centres;
    for (size_t i = 0; i < centres->count; i++) {
        printf("%.0f tracks:", centres->weights[i]);
        for (size_t v = centres->starts[i]; v < centres->starts[i + 1]; v++)
            printf(" (%.1f %.1f)", centres->vertices[v].x, centres->vertices[v].y);
        printf("\n");
    }
    printf("cost %.1f, and no centres cost less than %.1f\n", result->cost,
           result->solved->lower_bound);
}

int main(void)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 2;
    options.segments = 2;

    hm_error err;
    hm_clusterer *clusterer = NULL;
    hm_result *result = NULL;
    hm_status status = hm_clusterer_create(&options, &clusterer, &err);
    if (status == HM_OK)
        status = add_tracks(clusterer, &err);
    if (status == HM_OK)
        status = hm_clusterer_solve(clusterer, NULL, &result, &err);
    if (status == HM_OK)
        print_result(result);
    else
        fprintf(stderr, "%s\n", err.message);

    hm_result_destroy(result);
    hm_clusterer_destroy(clusterer);
    return status == HM_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
