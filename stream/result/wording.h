/* What the tables, the plots and the JSON all say about a result. */
#ifndef HM_RESULT_WORDING_H
#define HM_RESULT_WORDING_H

#include "hausmeans/figure.h"
#include "hausmeans/result.h"

#define HM_ELBOW_RULE \
    "the k whose log cost lies farthest below the straight line between the ends of the range"

/* The whole of which each cluster has a share. */
double hm_clusters_weight(const hm_result *result);
double hm_heaviest_cluster_weight(const hm_result *result);

/* Where the cost of a k stands on a logarithmic scale, on which the elbow was chosen: 1 for the
 * first and 0 for the last. A cost of 0 stands a decade below the least other. */
double hm_cost_height(const hm_result *result, size_t index);

#endif
