/* A file of centres: a result, a log of them, or curves. What is accepted must be fit to label
 * with. */
#include "core/base/curves.h"
#include "tests/fuzz/driver.h"

static hm_status check_labels(void *context, const hm_labels *labels, hm_error *err)
{
    (void)context, (void)err;
    for (size_t i = 0; i < labels->count; i++)
        fuzz_require(labels->distances[i] >= 0, "a distance is not a number");
    return HM_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    enum { MOST_LABELLED_VERTICES = 200 };
    hm_centres *centres;
    hm_error err = {0};
    if (hm_centres_read("centres", bytes, size, NULL, &centres, &err) != HM_OK) {
        fuzz_require(*err.message && !centres, "a failure has no message");
        return 0;
    }
    fuzz_require(hm_curves_check(&centres->curves, 1, NULL) == HM_OK, "a centre is not valid");
    hm_label_options how;
    hm_label_options_init(&how, sizeof how);
    how.threads = 1;
    how.details = true;
    hm_assigner *assigner = NULL;
    if (hm_vertex_total(&centres->curves) <= MOST_LABELLED_VERTICES &&
        hm_assigner_create(centres, &how, &(hm_label_sink){.take = check_labels}, &assigner,
                           &err) == HM_OK)
        fuzz_require(hm_assigner_add(assigner, &centres->curves, NULL, &err) == HM_OK,
                     "centres cannot label themselves");
    hm_assigner_destroy(assigner);
    hm_centres_destroy(centres);
    return 0;
}
