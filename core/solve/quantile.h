/* Critical values for confidence bounds. `tail` is the probability above, from 0 to 1. */
#ifndef HM_SOLVE_QUANTILE_H
#define HM_SOLVE_QUANTILE_H

#include <stddef.h>

double hm_normal_quantile(double tail);
double hm_student_quantile(double tail, size_t degrees_of_freedom);

#endif
