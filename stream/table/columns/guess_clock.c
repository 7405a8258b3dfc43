/* Finds a time by the content of columns, whatever their names, and tests it on the sample: a wrong
 * time, such as a pace or a temperature, shuffles each track and so lengthens its steps. */
#include "stream/table/columns/guesser.h"
#include "stream/text/calendar.h"
#include "stream/text/timestamp.h"

#include <float.h>

enum { ENOUGH_ROWS = 3, MOST_COLUMNS = 256 };

/* An evident time may lengthen the steps a little. A doubtful one has to shorten them. */
static const double CERTAIN = DBL_MAX, EVIDENT = 2, DOUBTFUL = 0.5;

static const char HOURS[] = "hour hours hr hh hourofday hourutc utchour heure hora ora stunde uur "
                            "timme tunti godzina hodina saat jam \xd1\x87\xd0\xb0\xd1\x81 "
                            "\xe6\x99\x82 \xe6\x97\xb6 \xe5\xb0\x8f\xe6\x97\xb6";

/* 10.05.24 could be a date too, so the table must have a date that could be no clock. */
static bool is_dotted_clock(const hm_guess *guess, size_t column)
{
    double seconds;
    if (!hm_timestamp_parse_dotted_clock(hm_guess_value(guess, column), &seconds))
        return false;
    hm_text before = column > 0 ? hm_guess_value(guess, column - 1) : hm_text_of("");
    hm_timestamp date;
    return hm_timestamp_parse_calendar(before, HM_DATES_AUTO, &date) != HM_TIMESTAMP_BAD &&
           date.has_date && !date.has_clock && !date.has_short_year;
}

static hm_timestamp parse_value(const hm_guess *guess, size_t column)
{
    if (is_dotted_clock(guess, column))
        return (hm_timestamp){.has_clock = true};
    hm_text cell = hm_cell_trim(hm_guess_value(guess, column));
    hm_timestamp stamp;
    /* With a sign it is a zone's offset. */
    if (cell.size == 0 || *cell.data == '-' || *cell.data == '+' || !isnan(hm_cell_number(cell)) ||
        hm_timestamp_parse_calendar(cell, HM_DATES_AUTO, &stamp) == HM_TIMESTAMP_BAD)
        return (hm_timestamp){0};
    return stamp;
}

static bool is_free(const hm_guess *guess, size_t column)
{
    return !hm_guess_is_taken(guess, column) && !hm_guess_is_named(guess, column, "eta etd");
}

static size_t column_count(const hm_guess *guess)
{
    return hm_min_size(guess->names.count, MOST_COLUMNS);
}

static hm_layout *add_option(hm_time_options *found, const hm_layout *layout, double tolerance)
{
    found->count = hm_min_size(found->count + 1, HM_COUNT_OF(found->at));
    found->at[found->count - 1].tolerance = tolerance;
    found->at[found->count - 1].layout = *layout;
    return &found->at[found->count - 1].layout;
}

static void copy_time(hm_layout *to, const hm_layout *from)
{
    to->columns[HM_ROLE_TIME] = from ? from->columns[HM_ROLE_TIME] : HM_NO_COLUMN;
    for (hm_role role = HM_ROLE_DATE; role <= HM_ROLE_SECOND; role++)
        to->columns[role] = from ? from->columns[role] : HM_NO_COLUMN;
    to->time_is_rank = from && from->time_is_rank;
    to->has_dotted_clock = from && from->has_dotted_clock;
    to->clock_digits = from ? from->clock_digits : 0;
}

/* Whether the options or a row say which of day and month comes first, where that is in doubt. */
static bool has_one_reading(hm_guess *guess, size_t column)
{
    bool is_ambiguous = false;
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_timestamp stamp;
        hm_timestamp_outcome outcome = hm_timestamp_parse_calendar(
            hm_row_cell(guess->sample->rows[i], column), guess->options->date_order, &stamp);
        if (outcome == HM_TIMESTAMP_OK && stamp.order != HM_DATES_AUTO)
            return true;
        is_ambiguous |= outcome == HM_TIMESTAMP_AMBIGUOUS;
    }
    if (!is_ambiguous)
        return true;
    guess->wants_rows = true;
    if (!guess->sample->is_whole || hm_guess_varies(guess, column))
        HM_GUESS_NOTE(guess, true,
                      "%s does not order the points, as either its day or its month may come "
                      "first; say which with `dates=dmy` or `dates=mdy`",
                      hm_column_label(guess->names, column).text);
    return false;
}

/* The free column of dates alone that is nearest to `clock`; one that varies comes first. */
static size_t find_date(const hm_guess *guess, size_t clock)
{
    size_t best = HM_NO_COLUMN, best_distance = SIZE_MAX;
    for (size_t i = 0; i < column_count(guess); i++) {
        hm_timestamp stamp = parse_value(guess, i);
        if (!stamp.has_date || stamp.has_clock || !is_free(guess, i))
            continue;
        size_t distance = (i < clock ? clock - i : i - clock + 1) +
                          (hm_guess_varies(guess, i) ? 0 : MOST_COLUMNS);
        if (distance < best_distance) {
            best = i;
            best_distance = distance;
        }
    }
    return best;
}

/* With no date, sorting by the clock would tear a track that passes midnight. */
static bool passes_midnight(const hm_guess *guess, size_t clock)
{
    double last = 0;
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_timestamp stamp;
        if (hm_timestamp_parse_calendar(hm_row_cell(guess->sample->rows[i], clock), HM_DATES_AUTO,
                                        &stamp) != HM_TIMESTAMP_OK)
            continue;
        if (last - stamp.seconds > HM_SECONDS_A_DAY / 2.0)
            return true;
        last = stamp.seconds;
    }
    return false;
}

static void add_clock(hm_guess *guess, size_t clock, bool has_date, hm_time_options *found)
{
    bool is_small = guess->points.count < ENOUGH_ROWS;
    size_t date = has_date ? guess->layout.columns[HM_ROLE_DATE] : find_date(guess, clock);
    bool is_certain =
        (date != HM_NO_COLUMN && date + 1 == clock) || hm_guess_is_named(guess, clock, HOURS);
    bool is_plausible = is_small
                            ? date != HM_NO_COLUMN && (guess->sample->is_whole || clock + 1 == date)
                            : hm_guess_varies(guess, clock);
    if (!is_certain && !is_plausible)
        return;
    if (!has_date && date != HM_NO_COLUMN && !has_one_reading(guess, date)) {
        if (!guess->sample->is_whole || hm_guess_varies(guess, date))
            return;
        date = HM_NO_COLUMN;
    }
    if (!has_date && date == HM_NO_COLUMN) {
        guess->wants_rows = true;
        if (passes_midnight(guess, clock) || !guess->sample->is_whole)
            return;
    }
    hm_layout *layout = add_option(found, &guess->layout, is_certain ? CERTAIN : EVIDENT);
    layout->has_dotted_clock = is_dotted_clock(guess, clock);
    layout->columns[HM_ROLE_TIME] = clock;
    layout->columns[HM_ROLE_DATE] = date;
    layout->time_is_rank = false;
}

/* 4 or 6 if all the numbers of a column are times of day without their colons; else 0. */
static unsigned count_clock_digits(const hm_guess *guess, size_t column)
{
    hm_column_profile values = hm_guess_profile(guess, column);
    if (values.whole_numbers != values.values || values.least < 0 || values.most < 100 ||
        values.most > 240000)
        return 0;
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        double packed = hm_cell_number(hm_row_cell(guess->sample->rows[i], column));
        if (fmod(packed, 100) >= 60 || fmod(packed, 10000) >= 6000)
            return 0;
    }
    return values.most <= 2400 ? 4 : values.most >= 10000 ? 6 : 0;
}

/* Hours beside a date, perhaps with minutes and seconds. Under any other name they are doubtful. */
static void add_hours(hm_guess *guess, size_t column, size_t date, hm_time_options *found)
{
    bool is_named = hm_guess_is_named(guess, column, HOURS);
    double first = hm_cell_number(hm_guess_value(guess, column));
    if (isnan(first) || (!is_named && (first != floor(first) || !hm_guess_varies(guess, column))))
        return;
    hm_column_profile values = hm_guess_profile(guess, column);
    unsigned digits = count_clock_digits(guess, column);
    if (values.numbers != values.values || values.least < 0 || (values.most > 24 && !digits) ||
        (!is_named && values.whole_numbers != values.values))
        return;
    guess->wants_rows |= is_named && values.most == 0; /* it may yet be hhmm */
    hm_layout *layout = add_option(found, &guess->layout, is_named ? CERTAIN : DOUBTFUL);
    layout->columns[HM_ROLE_DATE] = date;
    layout->columns[HM_ROLE_TIME] = digits ? column : HM_NO_COLUMN;
    layout->time_is_rank = false;
    layout->clock_digits = digits;
    if (digits)
        return;
    layout->columns[HM_ROLE_HOUR] = column;
    layout->columns[HM_ROLE_MINUTE] = hm_guess_find(guess, HM_MINUTE_NAMES);
    if (hm_layout_has(layout, HM_ROLE_MINUTE))
        layout->columns[HM_ROLE_SECOND] = hm_guess_find(guess, HM_SECOND_NAMES);
}

static void add_whole_timestamps(hm_guess *guess, double tolerance, hm_time_options *found)
{
    for (size_t i = 0; i < column_count(guess); i++) {
        hm_timestamp stamp = parse_value(guess, i);
        if (!stamp.has_date || !stamp.has_clock || !is_free(guess, i) ||
            !hm_guess_varies(guess, i) || (tolerance > 1 && !has_one_reading(guess, i)))
            continue;
        hm_layout *layout = add_option(found, &guess->layout, tolerance);
        copy_time(layout, NULL);
        layout->columns[HM_ROLE_TIME] = i;
    }
}

/* Numbers that count from 1970 to recent years. Where they repeat they may be an id, and are
 * doubtful. */
static void add_epochs(hm_guess *guess, hm_time_options *found)
{
    const double year_2040 = 2.21e9;
    for (size_t i = 0; i < column_count(guess); i++) {
        double first = hm_cell_number(hm_guess_value(guess, i));
        if (!hm_timestamp_is_epoch(first) || !is_free(guess, i) ||
            hm_name_id_kind(guess->names.cells[i]) != HM_ID_NONE)
            continue;
        hm_column_profile values = hm_guess_profile(guess, i);
        hm_grouping equal = hm_point_sample_group(&guess->points, i, HM_NO_COLUMN);
        if (values.numbers < values.values || !hm_timestamp_is_epoch(values.least) ||
            values.most / hm_timestamp_ticks(first) > year_2040 || equal.groups < ENOUGH_ROWS)
            continue;
        hm_layout *layout =
            add_option(found, &guess->layout, equal.groups > equal.steps ? EVIDENT : DOUBTFUL);
        copy_time(layout, NULL);
        layout->columns[HM_ROLE_TIME] = i;
    }
}

/* For a table whose named time is a date alone, a sequence number or nothing. */
static void add_times_of_day(hm_guess *guess, hm_time_options *found)
{
    const hm_layout *layout = &guess->layout;
    bool has_date = hm_layout_has(layout, HM_ROLE_DATE) || hm_layout_has(layout, HM_ROLE_YEAR);
    for (size_t i = 0; i < column_count(guess); i++) {
        hm_timestamp stamp = parse_value(guess, i);
        if (stamp.has_clock && !stamp.has_date && is_free(guess, i))
            add_clock(guess, i, has_date, found);
    }
    add_whole_timestamps(guess, EVIDENT, found);
    if (!layout->time_is_rank)
        add_epochs(guess, found);
    size_t date = has_date ? layout->columns[HM_ROLE_DATE] : find_date(guess, 0);
    if (found->count > 0 || (!has_date && (date == HM_NO_COLUMN || !has_one_reading(guess, date))))
        return;
    size_t hours = hm_guess_find(guess, HOURS);
    if (hours != HM_NO_COLUMN)
        add_hours(guess, hours, date, found);
    for (size_t i = 0; i < column_count(guess) && found->count + 1 < HM_COUNT_OF(found->at); i++)
        if (i != hours && is_free(guess, i))
            add_hours(guess, i, date, found);
    if (!has_date && !layout->time_is_rank && hm_guess_varies(guess, date))
        add_option(found, layout, EVIDENT)->columns[HM_ROLE_DATE] = date;
}

/* A named time of day lacks its date, or is a number whose leading zeros a spreadsheet dropped. */
static void complete_clock(hm_guess *guess, hm_time_options *found)
{
    hm_layout *layout = &guess->layout;
    size_t time = layout->columns[HM_ROLE_TIME];
    hm_text first = hm_guess_value(guess, time);
    if (hm_layout_has(layout, HM_ROLE_DATE) || hm_layout_has(layout, HM_ROLE_YEAR)) {
        if (hm_cell_is_integer(first) && first.size != 4 && first.size != 6 &&
            guess->points.count >= ENOUGH_ROWS && !hm_guess_key(guess, time).unit[0])
            layout->clock_digits = count_clock_digits(guess, time);
        return;
    }
    size_t date = parse_value(guess, time).has_clock ? find_date(guess, time) : HM_NO_COLUMN;
    layout->has_dotted_clock = is_dotted_clock(guess, time);
    if (date != HM_NO_COLUMN && has_one_reading(guess, date))
        add_option(found, layout, date + 1 == time ? CERTAIN : EVIDENT)->columns[HM_ROLE_DATE] =
            date;
}

/* Programs write a date alone as its midnight. */
static bool has_time_of_day(const hm_guess *guess, size_t column)
{
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_timestamp stamp;
        if (hm_timestamp_parse_calendar(hm_row_cell(guess->sample->rows[i], column), HM_DATES_AUTO,
                                        &stamp) != HM_TIMESTAMP_BAD &&
            fmod(stamp.seconds, HM_SECONDS_A_DAY) != 0)
            return true;
    }
    return guess->points.count < ENOUGH_ROWS && parse_value(guess, column).has_clock;
}

void hm_guess_time_options(hm_guess *guess, hm_time_options *found)
{
    const hm_layout *layout = &guess->layout;
    found->count = 0;
    if (guess->options->columns[HM_ROLE_TIME] || hm_layout_has(layout, HM_ROLE_HOUR))
        return;
    hm_timestamp time = parse_value(guess, layout->columns[HM_ROLE_TIME]);
    bool has_time = hm_layout_has(layout, HM_ROLE_TIME) && !layout->time_is_rank;
    hm_text date = hm_guess_value(guess, layout->columns[HM_ROLE_DATE]);
    bool date_has_clock = has_time_of_day(guess, layout->columns[HM_ROLE_DATE]) ||
                          (!isnan(hm_cell_number(date)) && !hm_cell_is_integer(date)) ||
                          hm_cell_number(date) >= 1e9;
    if (has_time && !time.has_date)
        complete_clock(guess, found);
    if (has_time || date_has_clock)
        add_whole_timestamps(guess, DOUBTFUL, found);
    else
        add_times_of_day(guess, found);
}

void hm_guess_use_time(hm_guess *guess, const hm_layout *from)
{
    copy_time(&guess->layout, from);
    hm_point_sample_sort(&guess->points, &guess->layout);
}

static hm_grouping tracks_by(hm_guess *guess, const hm_layout *time)
{
    hm_guess_use_time(guess, time);
    return hm_guess_grouping(guess);
}

static bool uses_column(const hm_layout *layout, size_t column)
{
    return column != HM_NO_COLUMN &&
           (layout->columns[HM_ROLE_TIME] == column || layout->columns[HM_ROLE_HOUR] == column);
}

void hm_guess_choose_time(hm_guess *guess, const hm_layout *named, const hm_time_options *options)
{
    if (options->count == 0)
        return;
    hm_grouping before = tracks_by(guess, named);
    bool has_id = hm_layout_has(&guess->layout, HM_ROLE_ID);
    for (size_t i = 0; i < options->count; i++) {
        double tolerance = options->at[i].tolerance;
        if (uses_column(&options->at[i].layout, guess->layout.columns[HM_ROLE_ID]))
            continue;
        hm_grouping after = tracks_by(guess, &options->at[i].layout);
        /* With no id, tracks may be mixed, and a column that is no time may sort them apart. */
        bool may_be_id = !has_id && tolerance < 1 && after.collisions > 0;
        if (tolerance == CERTAIN)
            return;
        if (!may_be_id && (tolerance > 1 ? after.step2 <= tolerance * before.step2
                                         : after.step2 < tolerance * before.step2))
            return;
    }
    hm_guess_use_time(guess, named);
}
