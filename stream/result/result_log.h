/* Finding the result in a file of centres, and what it says of how to label curves. */
#ifndef HM_RESULT_RESULT_LOG_H
#define HM_RESULT_RESULT_LOG_H

#include "core/base/array.h"
#include "core/base/curves.h"

typedef struct {
    hm_text text; /* the last whole result, or all of a file that holds none */
    bool is_result, directed;
    double trim, outlier_distance;
    hm_bytes unpacked; /* what `text` points into, if the file is compressed or in UTF-16 */
} hm_last_result;

/* Free `found->unpacked` in any case. */
hm_status hm_find_last_result(const char *name, hm_text file, hm_last_result *found, hm_error *err);

#endif
