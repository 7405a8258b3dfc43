/* Rules that choose k from the cost of each k. docs/methods/choosing.md gives the reasons. */
#ifndef HM_SOLVE_CHOICE_K_RULES_H
#define HM_SOLVE_CHOICE_K_RULES_H

#include <stddef.h>

/* The index of the cost whose logarithm is farthest below the line between the ends. If none is
 * below it, further centres still pay as well as ever, and the last is taken. */
size_t hm_find_elbow(const double *costs, size_t count);

enum { HM_K_LOOK_AHEAD = 3 }; /* a k is judged by the costs of this many larger ones */

typedef struct {
    const double *costs; /* of 1, 2, ... centres; they never rise */
    size_t count;
    size_t most;       /* k to choose; at most `count` */
    size_t curves;     /* on which the costs were measured */
    double close_cost; /* at or below this, the curves as good as lie on their centres */
} hm_cost_curve;

/* Each k is judged by the costs next to it alone, so `most` only caps the choice. `*rule` is a
 * phrase for the result. */
size_t hm_choose_k(const hm_cost_curve *curve, const char **rule);

#endif
