/* From arrays of ship positions to a GeoJSON file of their routes and a picture of them.
 *
 *     cc routes.c $(pkg-config --cflags --libs hausmeans) -o routes
 *     ./routes routes.geojson routes.svg
 */
#include <hausmeans.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHIPS = 60, STEPS = 11, ROWS = SHIPS * STEPS };

typedef struct {
    int64_t ship[ROWS];
    double time[ROWS], longitude[ROWS], latitude[ROWS];
} positions;

/* In order of time, as a receiver logs them. Two ships in three pass north of an island. */
static void make_positions(positions *log)
{
    for (int row = 0; row < ROWS; row++) {
        int ship = row % SHIPS, step = row / SHIPS;
        double detour = (ship % 3 == 0 ? -0.02 : 0.02) * (5 - abs(step - 5));
        log->ship[row] = ship;
        log->time[row] = 1.7e9 + 300 * step;
        log->longitude[row] = 18 + 0.05 * step;
        log->latitude[row] = 57 + detour + 0.002 * (ship % 5);
    }
}

static hm_status take_tracks(void *clusterer, const hm_curves *tracks, hm_error *err)
{
    return hm_clusterer_add(clusterer, tracks, err);
}

/* A reader joins each ship's points into a track, and hands the tracks to its sink. */
static hm_status add_positions(const positions *log, hm_clusterer *clusterer, hm_error *err)
{
    hm_points points = {.size = sizeof points,
                        .count = ROWS,
                        .ids = log->ship,
                        .times = log->time,
                        .x = log->longitude,
                        .y = log->latitude,
                        .units = HM_LONLAT};
    hm_sink sink = {.context = clusterer, .curves = take_tracks};
    hm_reader *reader;
    hm_status status = hm_reader_create(NULL, &sink, &reader, err);
    if (status == HM_OK)
        status = hm_reader_add_points(reader, &points, err);
    if (status == HM_OK)
        status = hm_reader_finish(reader, err);
    hm_reader_destroy(reader);
    return status;
}

static hm_status fail_to_write(hm_error *err)
{
    snprintf(err->message, sizeof err->message, "cannot write: %s", strerror(errno));
    return err->status = HM_ERR_IO;
}

static hm_status write_bytes(void *file, const void *bytes, size_t size, hm_error *err)
{
    return fwrite(bytes, 1, size, file) == size ? HM_OK : fail_to_write(err);
}

static hm_status save(const hm_result *result, const char *path, bool as_plot, hm_error *err)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return fail_to_write(err);
    hm_output output = {.context = file, .write = write_bytes};
    hm_status status = as_plot ? hm_plot_write(result, NULL, &output, err)
                               : hm_result_write(result, NULL, &output, err);
    return fclose(file) != 0 && status == HM_OK ? fail_to_write(err) : status;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "usage: routes RESULT.geojson PLOT.svg\n");
        return EXIT_FAILURE;
    }
    static positions log;
    make_positions(&log);

    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 2;
    options.segments = 2;

    hm_error err;
    hm_clusterer *clusterer = NULL;
    hm_result *result = NULL;
    hm_status status = hm_clusterer_create(&options, &clusterer, &err);
    if (status == HM_OK)
        status = add_positions(&log, clusterer, &err);
    if (status == HM_OK)
        status = hm_clusterer_solve(clusterer, NULL, &result, &err);
    if (status == HM_OK)
        status = save(result, argv[1], false, &err);
    if (status == HM_OK)
        status = save(result, argv[2], true, &err);
    if (status == HM_OK)
        puts(hm_result_say(result, HM_SAY_HEADLINE).text);
    else
        fprintf(stderr, "%s\n", err.message);

    hm_result_destroy(result);
    hm_clusterer_destroy(clusterer);
    return status == HM_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
