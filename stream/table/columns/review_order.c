/* Warns of tracks that have no time and whose rows are out of order. It offers a column of numbers
 * that, tried on the sample as the time, makes the steps far shorter. */
#include "stream/table/columns/guesser.h"

enum { ENOUGH_STEPS = 8, MOST_COLUMNS = 256, FAR_SHORTER = 4 };

void hm_guess_review_order(hm_guess *guess)
{
    if (guess->options->columns[HM_ROLE_TIME] || hm_layout_has_time(&guess->layout))
        return;
    hm_grouping now = hm_guess_grouping(guess);
    if (now.steps < ENOUGH_STEPS)
        return;
    size_t best = HM_NO_COLUMN;
    double least2 = now.step2 / FAR_SHORTER;
    hm_layout timed = guess->layout;
    for (size_t i = 0; i < hm_min_size(guess->first.count, MOST_COLUMNS); i++) {
        if (hm_guess_is_taken(guess, i) || isnan(hm_cell_number(hm_guess_value(guess, i))))
            continue;
        timed.columns[HM_ROLE_TIME] = i;
        hm_point_sample_sort(&guess->points, &timed);
        hm_grouping tried = hm_guess_grouping(guess);
        if (tried.step2 < least2 && !hm_grouping_collides(tried)) {
            best = i;
            least2 = tried.step2;
        }
    }
    hm_point_sample_sort(&guess->points, &guess->layout);
    if (best != HM_NO_COLUMN)
        HM_GUESS_NOTE(guess, true,
                      "no column is known as a time, so points keep the order of their rows, but "
                      "\"%s\" orders them better; if it is the time, give `time=%s`",
                      hm_column_label(guess->names, best).text,
                      hm_column_selector(guess->names, best).text);
}
