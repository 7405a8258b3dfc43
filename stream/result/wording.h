/* What the tables, the plots and the JSON all say about a result. */
#ifndef HM_RESULT_WORDING_H
#define HM_RESULT_WORDING_H

#include "core/base/curves.h"
#include "hausmeans/figure.h"
#include "hausmeans/result.h"

#define HM_ELBOW_RULE \
    "the k whose log cost lies farthest below the straight line between the ends of the range"

/* For each hm_drop: its key in the JSON, and the words around its count. */
extern const struct hm_drop_words {
    const char *key, *noun, *cause;
} hm_drop_words[HM_DROP_TOO_SMALL + 1];

/* Empty if nothing was dropped. */
hm_sentence hm_say_dropped(const uint64_t *dropped);

/* A curve's id, or else its position as text in `room`. */
hm_text hm_id_or_position(const hm_curves *curves, const uint64_t *positions, size_t index,
                          char room[HM_NUMBER_SIZE]);

/* The whole of which each cluster, and the outliers, have a share. */
double hm_total_weight(const hm_result *result);

/* Of the curves that are not outliers. */
double hm_rms_distance(const hm_result *result);

double hm_heaviest_cluster_weight(const hm_result *result);

/* Where the cost of a k stands on a logarithmic scale, on which the elbow was chosen: 1 for the
 * first and 0 for the last. A cost of 0 stands a decade below the least other. */
double hm_cost_height(const hm_result *result, size_t index);

#endif
