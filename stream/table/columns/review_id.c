/* Warns of tracks that are joined for want of the right id. It offers only a column that, tried on
 * the sample, parts the points into better tracks. */
#include "stream/table/columns/guesser.h"
#include "stream/text/timestamp.h"

enum { ENOUGH_ROWS = 4, MOST_COLUMNS = 256, FAR_BETTER = 25 };

static bool is_text(const hm_guess *guess, size_t column)
{
    return isnan(hm_cell_number(hm_guess_value(guess, column)));
}

/* Measurements, flags and parts of a time are no ids. */
static bool may_be_id(const hm_guess *guess, size_t column)
{
    hm_text value = hm_guess_value(guess, column);
    double number = hm_cell_number(value);
    hm_timestamp stamp;
    if (value.size == 0 || hm_guess_is_taken(guess, column) ||
        column == guess->layout.columns[HM_ROLE_SPLIT] ||
        hm_guess_is_named(guess, column,
                          "year month day hour " HM_MINUTE_NAMES " " HM_SECOND_NAMES))
        return false;
    if (!isnan(number))
        return number == floor(number);
    bool is_clock = hm_timestamp_parse_calendar(value, HM_DATES_AUTO, &stamp) == HM_TIMESTAMP_OK &&
                    !stamp.has_date;
    return !is_clock && hm_text_rank(value, "true false yes no") == 0;
}

static bool parts_tracks(const hm_guess *guess, size_t column, hm_grouping tried, hm_grouping now)
{
    if (hm_grouping_beats(tried, now))
        return true;
    if (tried.groups <= now.groups || tried.steps < tried.groups || tried.step2 > 2 * now.step2)
        return false;
    /* One track may start where the last ended, but then after a pause, or under a new name. */
    bool is_in_runs = tried.runs == tried.groups && !hm_layout_has(&guess->layout, HM_ROLE_ID);
    return (hm_grouping_collides(now) && tried.collisions == 0) ||
           (is_in_runs && (2 * tried.pause < now.pause || is_text(guess, column)));
}

/* Of the columns that part the tracks about equally well, the one that cuts them least. */
static size_t find_better_id(const hm_guess *guess, hm_grouping now)
{
    size_t best = HM_NO_COLUMN;
    hm_grouping best_tracks = {0};
    for (size_t i = 0; i < hm_min_size(guess->first.count, MOST_COLUMNS); i++) {
        if (!may_be_id(guess, i) || !hm_guess_varies(guess, i))
            continue;
        hm_grouping tried = hm_point_sample_group(&guess->points, i, HM_NO_COLUMN);
        bool is_better =
            best == HM_NO_COLUMN || 2 * tried.step2 < best_tracks.step2 ||
            (tried.step2 <= 2 * best_tracks.step2 && tried.groups < best_tracks.groups);
        bool is_one_of_many = now.steps == 0 && tried.step2 >= guess->points.variance;
        if (is_better && !is_one_of_many && tried.groups > 1 &&
            parts_tracks(guess, i, tried, now)) {
            best = i;
            best_tracks = tried;
        }
    }
    return best;
}

/* Back trajectories carry the time of their arrival on every row, beside a time of their own. */
static size_t find_start_time(const hm_guess *guess, hm_grouping now)
{
    if (!hm_grouping_collides(now))
        return HM_NO_COLUMN;
    const hm_layout *layout = &guess->layout;
    size_t time =
        layout->columns[hm_layout_has(layout, HM_ROLE_TIME) ? HM_ROLE_TIME : HM_ROLE_DATE];
    bool has_other_time = false;
    for (size_t i = 0; i < guess->first.count; i++) {
        hm_timestamp stamp;
        has_other_time |= !hm_guess_is_taken(guess, i) && is_text(guess, i) &&
                          hm_timestamp_parse_calendar(hm_guess_value(guess, i), HM_DATES_AUTO,
                                                      &stamp) == HM_TIMESTAMP_OK;
    }
    has_other_time |= hm_guess_find(guess, "hourinc age") != HM_NO_COLUMN;
    hm_grouping tried = hm_point_sample_group(&guess->points, time, HM_NO_COLUMN);
    return has_other_time && tried.groups > 1 && tried.steps >= tried.groups &&
                   tried.step2 < now.step2
               ? time
               : HM_NO_COLUMN;
}

/* Too few rows show nothing of the tracks, so any text that varies is worth a word. */
static size_t find_varying_text(const hm_guess *guess)
{
    for (size_t i = 0; i < hm_min_size(guess->first.count, MOST_COLUMNS); i++)
        if (may_be_id(guess, i) && is_text(guess, i) && hm_guess_varies(guess, i))
            return i;
    return HM_NO_COLUMN;
}

static void watch_constant_columns(hm_guess *guess)
{
    hm_layout *layout = &guess->layout;
    bool is_small = guess->points.count < ENOUGH_ROWS;
    for (size_t i = 0; i < hm_min_size(guess->first.count, MOST_COLUMNS); i++)
        if (layout->watched_count < HM_MOST_WATCHED && may_be_id(guess, i) &&
            !hm_guess_varies(guess, i) && (!is_small || i == 0 || is_text(guess, i)))
            layout->watched[layout->watched_count++] = i;
}

static void review_one_track(hm_guess *guess, hm_grouping now)
{
    bool is_small = guess->points.count < ENOUGH_ROWS;
    size_t better = find_start_time(guess, now);
    if (better == HM_NO_COLUMN)
        better = is_small ? find_varying_text(guess) : find_better_id(guess, now);
    if (better != HM_NO_COLUMN) {
        HM_GUESS_NOTE(guess, true,
                      "no column is named like an id, so all rows are one track; if \"%s\" tells "
                      "tracks apart, give `id=%s`",
                      hm_column_label(guess->names, better).text,
                      hm_column_selector(guess->names, better).text);
        return;
    }
    if (!guess->sample->is_whole)
        watch_constant_columns(guess);
    bool has_candidate = false;
    for (size_t i = 0; i < hm_min_size(guess->first.count, MOST_COLUMNS); i++)
        has_candidate = has_candidate || (may_be_id(guess, i) && hm_guess_varies(guess, i));
    if (is_small || !has_candidate || hm_point_sample_is_path(&guess->points))
        return;
    guess->wants_rows = true;
    HM_GUESS_NOTE(guess, true,
                  "no column is named like an id, so all rows are one track, but they follow no "
                  "one path; if a column tells tracks apart, name it with `id`");
}

void hm_guess_review_id(hm_guess *guess)
{
    const size_t *columns = guess->layout.columns;
    if (guess->options->columns[HM_ROLE_ID] || guess->sample->needs_no_id)
        return;
    hm_grouping now = hm_guess_grouping(guess);
    if (columns[HM_ROLE_ID] == HM_NO_COLUMN) {
        review_one_track(guess, now);
        return;
    }
    bool is_poor = hm_grouping_collides(now) || (now.steps == 0 && guess->sample->is_whole) ||
                   (now.groups == 1 && now.step2 >= guess->points.variance);
    if (guess->points.count < ENOUGH_ROWS || (!is_poor && (guess->id_is_sure || now.steps == 0)))
        return;
    size_t better = find_better_id(guess, now);
    hm_grouping tried = hm_point_sample_group(&guess->points, better, HM_NO_COLUMN);
    /* An id that shows no fault by itself stands against all but a far better one. */
    if (!is_poor && (FAR_BETTER * tried.step2 >= now.step2 || tried.steps < 2 * tried.groups))
        return;
    if (better != HM_NO_COLUMN)
        HM_GUESS_NOTE(guess, true,
                      "%s is taken for the id, but \"%s\" tells the tracks apart better; if it is "
                      "the id, give `id=%s`",
                      hm_column_label(guess->names, columns[HM_ROLE_ID]).text,
                      hm_column_label(guess->names, better).text,
                      hm_column_selector(guess->names, better).text);
}
