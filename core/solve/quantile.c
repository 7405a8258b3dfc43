#include "core/solve/quantile.h"

#include <math.h>

enum { BISECTIONS = 100 };

static double normal_tail(double x, size_t unused)
{
    (void)unused;
    return erfc(x * M_SQRT1_2) / 2;
}

/* For whole degrees of freedom the distribution is a finite series in an angle's cosine. */
static double student_tail(double x, size_t degrees)
{
    double angle = atan(x / sqrt((double)degrees)), cosine = cos(angle);
    double sum = 0, term = degrees % 2 ? cosine : 1;
    for (size_t power = degrees % 2; power + 2 <= degrees; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    double within = degrees % 2 ? M_2_PI * (angle + sin(angle) * sum) : sin(angle) * sum;
    return (1 - within) / 2;
}

/* Bisects on the arctangent, which covers the whole line. */
static double invert(double (*tail_at)(double, size_t), size_t degrees, double tail)
{
    double low = -M_PI_2, high = M_PI_2;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        *(tail_at(tan(middle), degrees) > tail ? &low : &high) = middle;
    }
    return tan(high);
}

double hm_normal_quantile(double tail)
{
    return invert(normal_tail, 0, tail);
}

double hm_student_quantile(double tail, size_t degrees_of_freedom)
{
    return invert(student_tail, degrees_of_freedom, tail);
}
