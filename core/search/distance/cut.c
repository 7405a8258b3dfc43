/* Weighted quickselect with a three-way partition. The cut is the least squared distance t with
 *     weight of {p : d(p)^2 > t} <= trimmed weight. */
#include "core/search/distance/cut.h"

#include "core/base/random.h"
#include "core/base/scalar.h"

/* 29% of 100 curves is 29 of them, although 0.29 * 100 rounds to less. */
static const double ROUNDING = 1e-11;

/* Moves the items beyond `pivot` to the front, or those at it too, and gives their count. It has
 * no branch on the data, which would be mispredicted half the time. */
static inline size_t move_to_front(hm_weighted_distance *items, size_t count, double pivot,
                                   int or_equal, double *weight)
{
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        hm_weighted_distance item = items[i];
        items[i] = items[front];
        items[front] = item;
        front += (size_t)(or_equal ? item.distance2 >= pivot : item.distance2 > pivot);
    }
    *weight = 0;
    for (size_t i = 0; i < front; i++)
        *weight += items[i].weight;
    return front;
}

hm_cut hm_cut_find(hm_weighted_distance *items, size_t count, double trimmed_weight)
{
    hm_random random = {count};
    const double slack = ROUNDING * trimmed_weight;
    for (double left = trimmed_weight;;) {
        double pivot = items[hm_random_below(&random, count)].distance2, beyond, at;
        size_t farther = move_to_front(items, count, pivot, 0, &beyond);
        if (farther > 0 && beyond > left + slack) {
            count = farther;
            continue;
        }
        left -= beyond;
        size_t done = farther + move_to_front(items + farther, count - farther, pivot, 1, &at);
        if (at > left + slack || done == count)
            return (hm_cut){pivot, left > slack ? hm_max(1 - left / at, 0) : 1};
        left -= at;
        items += done;
        count -= done;
    }
}

double hm_cut_cost(hm_cut cut, const hm_weighted_distance *items, size_t count)
{
    double cost = 0;
    for (const hm_weighted_distance *item = items; item < items + count; item++)
        if (item->distance2 <= cut.distance2)
            cost += hm_cut_kept_weight(cut, item->distance2, item->weight) * item->distance2;
    return cost;
}
