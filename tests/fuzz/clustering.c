#include "tests/fuzz/clustering.h"

#include "core/base/array.h"

#include <string.h>

enum { POINTS = 320 };

void fuzz_add_points(hm_clusterer *clusterer, hm_units units)
{
    hm_point points[POINTS];
    size_t starts[POINTS + 1] = {0};
    double times[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        points[i] = (hm_point){(double)(i % 17), (double)(i % 23)};
        starts[i + 1] = i + 1;
        times[i] = (double)i;
    }
    hm_curves curves = {POINTS, points, starts, .times = times, .units = units};
    hm_status status = hm_clusterer_add(clusterer, &curves, NULL);
    fuzz_require(status == HM_OK, "more curves are taken");
}

/* Nothing is matched ahead until a clusterer has begun to sample. */
static const hm_clusterer *sampling_clusterer(hm_units units)
{
    static hm_clusterer *made[HM_LONLAT + 1];
    if (made[units])
        return made[units];
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 2;
    options.coreset_size = 8;
    options.threads = 1;
    fuzz_require(hm_clusterer_create(&options, &made[units], NULL) == HM_OK, "a clusterer is made");
    fuzz_add_points(made[units], units);
    fuzz_require(hm_clusterer_describe(made[units])->sampled, "the clusterer samples");
    return made[units];
}

static hm_status add(void *clusterer, const hm_curves *curves, hm_error *err)
{
    return hm_clusterer_add(clusterer, curves, err);
}

static hm_clusterer *itself(void *clusterer)
{
    return clusterer;
}

static hm_status summarize(const uint8_t *bytes, size_t size, hm_units units, unsigned threads,
                           hm_bytes *summary)
{
    hm_clusterer *clusterer;
    fuzz_require(hm_clusterer_copy(sampling_clusterer(units), 1, &clusterer, NULL) == HM_OK,
                 "a clusterer is copied");
    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.threads = threads;
    hm_sink sink = {.context = clusterer, .curves = add, .clusterer = itself};
    hm_status status = fuzz_read_slowly(bytes, size, &options, &sink);
    fuzz_require(hm_summary_write(clusterer, &(hm_output){summary, fuzz_append}, NULL) == HM_OK,
                 "a summary is written");
    hm_clusterer_destroy(clusterer);
    return status;
}

void fuzz_clustering(const uint8_t *bytes, size_t size, hm_units units)
{
    hm_bytes alone = {0}, ahead = {0};
    hm_status status = summarize(bytes, size, units, 1, &alone);
    fuzz_require(summarize(bytes, size, units, 2, &ahead) == status,
                 "the status is the same on any number of threads");
    fuzz_require(alone.size == ahead.size && memcmp(alone.data, ahead.data, alone.size) == 0,
                 "the summary is the same on any number of threads");
    hm_bytes_free(&alone);
    hm_bytes_free(&ahead);
}
