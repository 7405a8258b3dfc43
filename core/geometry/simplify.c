/* Douglas and Peucker's splitting, worst piece first. If every vertex of a piece is within e of
 * its chord, so is the whole piece, by convexity; and the piece is a path from one end of the
 * chord to the other, so the chord is within e of it too. */
#include "core/geometry/simplify.h"

#include "core/base/array.h"
#include "core/geometry/point.h"

#include <float.h>

/* A spiral or zigzag always splits next to an end, which takes quadratic time. Past this many
 * visits to each vertex, pieces are halved instead. */
enum { MOST_PASSES = 64 };

typedef struct {
    size_t first, last, worst;
    double error2;
} piece;

/* The worst piece is at the top. */
typedef struct {
    piece *pieces;
    size_t count, capacity;
} heap;

static piece measure(hm_line line, size_t first, size_t last)
{
    piece result = {first, last, first, 0};
    if (last - first < 2)
        return result;
    hm_point a = line.points[first], along = hm_minus(line.points[last], a);
    double inverse = 1 / hm_max(hm_dot(along, along), DBL_MIN);
    for (size_t i = first + 1; i < last; i++) {
        double error2 = hm_chord_distance2(hm_minus(line.points[i], a), along, inverse);
        result.worst = error2 > result.error2 ? i : result.worst;
        result.error2 = hm_max(error2, result.error2);
    }
    return result;
}

/* Counts the visits that measuring the piece took. */
static size_t split_point(hm_line line, piece p, size_t *visits)
{
    *visits += p.last - p.first;
    return *visits > MOST_PASSES * line.count ? (p.first + p.last) / 2 : p.worst;
}

/* With no bound on the vertices the order of splits does not matter, so pieces are taken from the
 * start, with no heap. The back of `kept` is the stack of their ends. */
static hm_simplified split_in_order(hm_line line, double tolerance, size_t *kept)
{
    size_t top = line.count - 1, count = 1, visits = 0;
    double error2 = 0;
    kept[top] = line.count - 1;
    while (top < line.count) {
        piece p = measure(line, kept[count - 1], kept[top]);
        if (p.error2 > tolerance * tolerance) {
            kept[--top] = split_point(line, p, &visits);
        } else {
            error2 = hm_max(error2, p.error2);
            kept[count++] = kept[top++];
        }
    }
    return (hm_simplified){count, sqrt(error2)};
}

static hm_status push(heap *h, piece added, hm_error *err)
{
    HM_TRY(HM_RESERVE(h->pieces, h->capacity, h->count + 1, err));
    size_t at = h->count++;
    for (; at > 0 && h->pieces[(at - 1) / 2].error2 < added.error2; at = (at - 1) / 2)
        h->pieces[at] = h->pieces[(at - 1) / 2];
    h->pieces[at] = added;
    return HM_OK;
}

static void replace_top(heap *h, piece added)
{
    size_t at = 0;
    for (size_t child = 1; child < h->count; at = child, child = 2 * at + 1) {
        child += child + 1 < h->count && h->pieces[child + 1].error2 > h->pieces[child].error2;
        if (h->pieces[child].error2 <= added.error2)
            break;
        h->pieces[at] = h->pieces[child];
    }
    h->pieces[at] = added;
}

static int compare_indices(const void *a, const void *b)
{
    size_t first = *(const size_t *)a, second = *(const size_t *)b;
    return (first > second) - (first < second);
}

/* Insertion sort for a handful, which spares qsort's calls and its scratch space. */
static void sort_indices(size_t *indices, size_t count)
{
    enum { FEW = 32 };
    if (count > FEW) {
        qsort(indices, count, sizeof *indices, compare_indices);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        size_t moved = indices[i], at = i;
        for (; at > 0 && indices[at - 1] > moved; at--)
            indices[at] = indices[at - 1];
        indices[at] = moved;
    }
}

hm_status hm_simplify(hm_line line, double tolerance, size_t most, size_t *kept,
                      hm_simplified *result, hm_error *err)
{
    kept[0] = 0;
    *result = (hm_simplified){1, 0};
    if (line.count == 1)
        return HM_OK;
    if (most >= line.count) {
        *result = split_in_order(line, tolerance, kept);
        return HM_OK;
    }
    kept[result->count++] = line.count - 1;
    heap h = {0};
    size_t visits = 0;
    hm_status status = push(&h, measure(line, 0, line.count - 1), err);
    while (status == HM_OK && result->count < most && h.pieces[0].error2 > tolerance * tolerance) {
        piece top = h.pieces[0];
        size_t split = split_point(line, top, &visits);
        kept[result->count++] = split;
        replace_top(&h, measure(line, top.first, split));
        status = push(&h, measure(line, split, top.last), err);
    }
    if (status == HM_OK)
        result->error = sqrt(h.pieces[0].error2);
    free(h.pieces);
    sort_indices(kept, result->count);
    return status;
}
