/* What the terminal, the plot and the JSON all say about a result. */
#ifndef CLI_WORDING_H
#define CLI_WORDING_H

#include <hausmeans.h>

#define WORDING_ELBOW \
    "the k whose log cost lies farthest below the straight line between the ends of the range"

typedef struct {
    char text[320];
} sentence;

/* The whole of which each cluster has a share. */
double clusters_weight(const hm_result *result);
double heaviest_cluster_weight(const hm_result *result);

/* Where a cost of the sweep stands on a logarithmic scale, on which the elbow was chosen: 1 for
 * the first and 0 for the last. A cost of 0 stands a decade below the least other. */
double sweep_height(const hm_result *result, size_t index);

/* 8 routes in 1,813 curves */
sentence wording_headline(const hm_result *result);

/* The cost, and how surely it is known. */
sentence wording_cost(const hm_result *result);

/* What was proved, and for which set. */
sentence wording_proof(const hm_result *result);

#endif
