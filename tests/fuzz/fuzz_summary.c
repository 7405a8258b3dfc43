/* Summaries behind their checksums: the input is the records after a summary's header, with no
 * frames. Whatever loads must also draw, merge, take more curves and save again. */
#include "core/coreset/coreset.h"
#include "tests/fuzz/clustering.h"

#include <string.h>

enum { MOST_K_TO_EXERCISE = 64 };

static hm_status discard(void *context, const void *bytes, size_t size, hm_error *err)
{
    (void)context, (void)bytes, (void)size, (void)err;
    return HM_OK;
}

static void check_coreset(const hm_clusterer *clusterer)
{
    const hm_clusterer_info *info = hm_clusterer_describe(clusterer);
    fuzz_require(info->weight >= 0 && isfinite(info->weight), "the weight is finite");
    hm_coreset coreset;
    size_t last = hm_coreset_count(clusterer) - 1;
    fuzz_require(hm_coreset_draw(clusterer, last, &coreset, NULL) == HM_OK, "a coreset is drawn");
    fuzz_require(coreset.curves.count <= info->coreset_size, "the coreset is within its size");
    for (size_t i = 0; i < coreset.curves.count; i++)
        fuzz_require(coreset.curves.weights[i] > 0 && isfinite(coreset.curves.weights[i]) &&
                         coreset.positions[i] < info->curves,
                     "the coreset's weights and positions are in range");
    hm_coreset_free(&coreset);
}

static hm_status exercise(void *context, const hm_clusterer *summary, hm_error *err)
{
    (void)context, (void)err;
    check_coreset(summary);
    if (hm_clusterer_describe(summary)->options.k > MOST_K_TO_EXERCISE)
        return HM_OK;
    hm_clusterer *copy;
    fuzz_require(hm_clusterer_copy(summary, 1, &copy, NULL) == HM_OK, "a summary is copied");
    fuzz_add_points(copy, hm_clusterer_describe(copy)->units);
    hm_status status = hm_clusterer_merge(copy, summary, NULL);
    fuzz_require(status == HM_OK || status == HM_ERR_DATA, "a merge ends cleanly");
    check_coreset(copy);
    status = hm_summary_write(copy, &(hm_output){NULL, discard}, NULL);
    fuzz_require(status == HM_OK, "a summary is written");
    hm_clusterer_destroy(copy);
    return HM_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* The first byte of the input is the header's last: its kind of coordinates. */
    static const char HEADER[] = "\x13\0\0\0\x0a\x11\x0a\x09hausmeans\x10\x01\x20\x01\x18";
    size_t header_size = sizeof HEADER - 1;
    uint8_t *file = malloc(header_size + size);
    fuzz_require(file, "there is memory for the file");
    memcpy(file, HEADER, header_size);
    if (size > 0)
        memcpy(file + header_size, bytes, size);
    fuzz_reader(file, header_size + size, exercise);
    free(file);
    return 0;
}
