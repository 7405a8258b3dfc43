/* From each kept vertex, chords grow by half until one has a vertex beyond the tolerance, and the
 * one before is taken. So the time is linear. A chord is as close to its piece of the curve as the
 * piece's vertices are to it. */
#include "core/coreset/greedy.h"

#include "core/base/array.h"
#include "core/geometry/point.h"

#include <float.h>

static inline double chord_error2(const hm_point *first, size_t edges)
{
    hm_point along = hm_minus(first[edges], first[0]);
    double inverse = 1 / hm_max(hm_dot(along, along), DBL_MIN), error2 = 0;
    for (size_t i = 1; i < edges; i++)
        error2 = hm_max(hm_chord_distance2(hm_minus(first[i], first[0]), along, inverse), error2);
    return error2;
}

hm_simplified hm_simplify_greedily(hm_line line, double tolerance, size_t *kept)
{
    size_t count = 1;
    double worst2 = 0;
    kept[0] = 0;
    for (size_t first = 0; first + 1 < line.count; kept[count++] = first) {
        size_t edges = 1, left = line.count - 1 - first;
        while (edges < left) {
            size_t more = hm_min_size(edges + hm_max_size(edges / 2, 1), left);
            double error2 = chord_error2(line.points + first, more);
            if (!(error2 <= tolerance * tolerance))
                break;
            worst2 = hm_max(worst2, error2);
            edges = more;
        }
        first += edges;
    }
    return (hm_simplified){count, sqrt(worst2)};
}
