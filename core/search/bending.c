#include "core/search/bending.h"

#include "core/geometry/point.h"

/* The edges into and out of a vertex, each over its blurred length. */
typedef struct {
    hm_point in, out;
    double in_length, out_length;
    double cosine;
} turn;

static turn turn_at(hm_line line, size_t i, double blur)
{
    hm_point in = hm_minus(line.points[i], line.points[i - 1]);
    hm_point out = hm_minus(line.points[i + 1], line.points[i]);
    turn t = {.in_length = sqrt(hm_dot(in, in) + blur * blur),
              .out_length = sqrt(hm_dot(out, out) + blur * blur)};
    t.in = (hm_point){in.x / t.in_length, in.y / t.in_length};
    t.out = (hm_point){out.x / t.out_length, out.y / t.out_length};
    t.cosine = hm_dot(t.in, t.out);
    return t;
}

double hm_bending_at(hm_line line, size_t i, double blur)
{
    double sharpness = 1 - turn_at(line, i, blur).cosine;
    return sharpness + sharpness * sharpness / 2;
}

double hm_bending(hm_line line, double blur)
{
    double sum = 0;
    for (size_t i = 1; i + 1 < line.count; i++)
        sum += hm_bending_at(line, i, blur);
    return sum;
}

/* The gradient of the price with respect to one edge of a turn. */
static hm_point by_edge(hm_point own, double length, hm_point other, double cosine)
{
    double factor = (cosine - 2) / length;
    return (hm_point){factor * (other.x - cosine * own.x), factor * (other.y - cosine * own.y)};
}

void hm_bending_gradient(hm_line line, size_t i, double blur, hm_point gradient[3])
{
    turn t = turn_at(line, i, blur);
    hm_point in = by_edge(t.in, t.in_length, t.out, t.cosine);
    hm_point out = by_edge(t.out, t.out_length, t.in, t.cosine);
    gradient[0] = (hm_point){-in.x, -in.y};
    gradient[1] = hm_minus(in, out);
    gradient[2] = out;
}
