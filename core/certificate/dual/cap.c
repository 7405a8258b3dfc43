/* Newton's method. The equation is convex and piecewise linear, so after the first step the
 * iterates rise to the root and reach it. */
#include "core/certificate/dual/cap.h"

enum { MOST_STEPS = 40 };
#define BELOW_GUESS 0.9

double hm_proximal_cap(const double *multipliers, const double *weights, size_t count,
                       double pressure, double guess)
{
    double tau = BELOW_GUESS * guess;
    for (int step = 0; step < MOST_STEPS; step++) {
        double sum = 0, weight = pressure;
        for (size_t i = 0; i < count; i++)
            if (multipliers[i] > tau) {
                sum += weights[i] * multipliers[i];
                weight += weights[i];
            }
        double next = weight > 0 ? sum / weight : guess;
        if (next == tau)
            break;
        tau = next;
    }
    return tau;
}
