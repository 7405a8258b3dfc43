#include "stream/table/rows/id_watch.h"

#include "core/geometry/point.h"

void hm_break_finder_add(hm_break_finder *finder, hm_point point, double time)
{
    enum { MANY_TIMES = 5 };
    double step2 = hm_distance2(finder->last, point), pause = time - finder->last_time;
    if (finder->points > 0) {
        double steps = (double)(finder->points - 1);
        pause = isnan(pause) ? 0 : pause;
        finder->has_broken = steps == 0 || pause * finder->pauses < 0 ||
                             steps * step2 > MANY_TIMES * MANY_TIMES * finder->steps2 ||
                             steps * fabs(pause) > MANY_TIMES * fabs(finder->pauses);
        finder->steps2 += step2;
        finder->pauses += pause;
    }
    finder->points++;
    finder->last = point;
    finder->last_time = time;
}

size_t hm_id_watch_find(const hm_layout *layout, hm_row first, hm_row row)
{
    for (size_t i = 0; i < layout->watched_count; i++)
        if (!hm_rows_agree(first, row, layout->watched[i]))
            return layout->watched[i];
    return HM_NO_COLUMN;
}
