#include "stream/result/antimeridian.h"

#include <string.h>

enum { HALF_TURN = 180, TURN = 360 };
static const double ROUNDING = 1e-6; /* degrees; other programs write seven decimals */

bool hm_crosses_antimeridian(hm_line line)
{
    for (size_t i = 1; i < line.count; i++)
        if (fabs(line.points[i].x - line.points[i - 1].x) > HALF_TURN)
            return true;
    return false;
}

static hm_point wrapped(hm_point p)
{
    return (hm_point){remainder(p.x, TURN), p.y};
}

/* Where the short way from `a` to `b`, which lie on its two sides, meets the meridian. */
static double crossing_latitude(hm_point a, hm_point b)
{
    double before = HALF_TURN - fabs(a.x), after = HALF_TURN - fabs(b.x);
    return before == 0 ? a.y : a.y + (b.y - a.y) * before / (before + after);
}

static bool is_on_meridian(hm_point p)
{
    return fabs(fabs(p.x) - HALF_TURN) <= ROUNDING;
}

void hm_cut_at_antimeridian(hm_line line,
                            void (*visit)(void *context, hm_point vertex, bool starts_part),
                            void *context)
{
    /* A vertex on the meridian belongs to the side that the curve is on, or will go to first. */
    size_t first_off = 0;
    while (first_off + 1 < line.count && fabs(wrapped(line.points[first_off]).x) == HALF_TURN)
        first_off++;
    hm_point last = wrapped(line.points[first_off]);
    for (size_t i = 0; i < line.count; i++) {
        hm_point next = wrapped(line.points[i]);
        if (fabs(next.x) == HALF_TURN)
            next.x = copysign(HALF_TURN, last.x);
        if (fabs(next.x - last.x) > HALF_TURN) {
            hm_point cut = {copysign(HALF_TURN, last.x), crossing_latitude(last, next)};
            if (last.x != cut.x)
                visit(context, cut, false);
            visit(context, (hm_point){-cut.x, cut.y}, true);
        }
        visit(context, next, i == 0);
        last = next;
    }
}

/* A curve being joined. It has room for all the parts. */
typedef struct {
    hm_point *points;
    size_t count;
} chain;

static void reverse(chain *line)
{
    for (size_t i = 0, j = line->count - 1; i < j; i++, j--) {
        hm_point other = line->points[j];
        line->points[j] = line->points[i];
        line->points[i] = other;
    }
}

static bool meet(hm_point a, hm_point b)
{
    return is_on_meridian(a) && is_on_meridian(b) && a.x * b.x < 0 && fabs(a.y - b.y) <= ROUNDING;
}

static bool append_if_it_meets(chain *line, hm_line part, bool backwards)
{
    const hm_point *start = backwards ? &part.points[part.count - 1] : part.points;
    ptrdiff_t step = backwards ? -1 : 1;
    hm_point cut = line->points[line->count - 1];
    if (!meet(cut, *start))
        return false;
    if (line->count > 1 && part.count > 1 &&
        fabs(crossing_latitude(line->points[line->count - 2], start[step]) - cut.y) <= ROUNDING)
        line->count--;
    for (size_t i = 1; i < part.count; i++)
        line->points[line->count++] = start[(ptrdiff_t)i * step];
    return true;
}

/* Tries the chain's end and then its start. The chain keeps its direction. */
static bool attach(chain *line, hm_line part, bool reversed)
{
    if (append_if_it_meets(line, part, reversed))
        return true;
    if (!is_on_meridian(line->points[0]))
        return false;
    reverse(line);
    bool is_attached = append_if_it_meets(line, part, !reversed);
    reverse(line);
    return is_attached;
}

static bool same_id(const hm_curves *parts, size_t a, size_t b)
{
    hm_text one = hm_id_at(parts, a), other = hm_id_at(parts, b);
    return one.size == other.size && memcmp(one.data, other.data, one.size) == 0;
}

/* Attaches one unused part to the chain that began with part `first`, as it runs if it can. */
static bool attach_any(chain *line, const hm_curves *parts, size_t first, bool *used)
{
    if (!is_on_meridian(line->points[0]) && !is_on_meridian(line->points[line->count - 1]))
        return false;
    for (int reversed = 0; reversed < 2; reversed++)
        for (size_t i = first + 1; i < parts->count && same_id(parts, first, i); i++)
            if (!used[i] && attach(line, hm_line_at(parts, i), reversed))
                return used[i] = true;
    return false;
}

hm_status hm_join_at_antimeridian(const hm_curves *parts, hm_batch *joined, size_t *firsts,
                                  hm_error *err)
{
    chain line = {HM_NEW(hm_point, hm_vertex_total(parts)), 0};
    bool *used = HM_NEW(bool, parts->count);
    hm_status status = line.points && used ? HM_OK : hm_out_of_memory(err);
    joined->units = parts->units;
    for (size_t i = 0; i < parts->count && status == HM_OK; i++) {
        if (used[i])
            continue;
        hm_curve curve = hm_curve_at(parts, i);
        line.count = curve.line.count;
        memcpy(line.points, curve.line.points, line.count * sizeof *line.points);
        for (bool grew = parts->units == HM_LONLAT; grew;)
            grew = attach_any(&line, parts, i, used);
        curve.line = (hm_line){line.points, line.count};
        firsts[joined->count] = i;
        status = hm_batch_add(joined, &curve, err);
    }
    free(line.points);
    free(used);
    return status;
}
