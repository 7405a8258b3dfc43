/* A discrete curvature penalty: a turn through the angle a costs s + s^2/2, with s = 1 - cos a. */
#include "core/search/local/curvature.h"

#include "core/geometry/point.h"

/* The edges into and out of a vertex, each over its smoothed length. */
typedef struct {
    hm_point in, out;
    double in_length, out_length;
    double cosine;
} turn;

static turn turn_at(hm_line line, size_t i, double smoothing)
{
    hm_point in = hm_minus(line.points[i], line.points[i - 1]);
    hm_point out = hm_minus(line.points[i + 1], line.points[i]);
    turn t = {.in_length = sqrt(hm_dot(in, in) + smoothing * smoothing),
              .out_length = sqrt(hm_dot(out, out) + smoothing * smoothing)};
    t.in = (hm_point){in.x / t.in_length, in.y / t.in_length};
    t.out = (hm_point){out.x / t.out_length, out.y / t.out_length};
    t.cosine = hm_dot(t.in, t.out);
    return t;
}

double hm_curvature_at(hm_line line, size_t i, double smoothing)
{
    double sharpness = 1 - turn_at(line, i, smoothing).cosine;
    return sharpness + sharpness * sharpness / 2;
}

double hm_curvature(hm_line line, double smoothing)
{
    double sum = 0;
    for (size_t i = 1; i + 1 < line.count; i++)
        sum += hm_curvature_at(line, i, smoothing);
    return sum;
}

/* The gradient of the penalty with respect to one edge of a turn. */
static hm_point by_edge(hm_point own, double length, hm_point other, double cosine)
{
    double factor = (cosine - 2) / length;
    return (hm_point){factor * (other.x - cosine * own.x), factor * (other.y - cosine * own.y)};
}

void hm_curvature_gradient(hm_line line, size_t i, double smoothing, hm_point gradient[3])
{
    turn t = turn_at(line, i, smoothing);
    hm_point in = by_edge(t.in, t.in_length, t.out, t.cosine);
    hm_point out = by_edge(t.out, t.out_length, t.in, t.cosine);
    gradient[0] = (hm_point){-in.x, -in.y};
    gradient[1] = hm_minus(in, out);
    gradient[2] = out;
}
