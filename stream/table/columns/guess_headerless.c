/* Reads the layout of a table without a header from the values of its first rows. */

#include "stream/table/columns/guesser.h"
#include "stream/text/timestamp.h"

enum { MOST_COLUMNS = 32 };

/* What the values of a column are, but for blank ones. */
typedef struct {
    bool numbers, integers, epochs, dates, clocks;
    bool rises;      /* from row to row of one track */
    bool repeats;    /* for some value only */
    char hemisphere; /* of the last value */
} profile;

/* The free columns that hold numbers. */
typedef struct {
    size_t columns[MOST_COLUMNS];
    profile of[MOST_COLUMNS];
    size_t count;
} numeric;

static bool rises_at(const hm_guess *guess, size_t row, size_t column, double value)
{
    const hm_row *rows = guess->sample->rows;
    hm_quantity before;
    for (size_t i = row; i-- > 0;)
        if (hm_rows_agree(rows[i], rows[row], guess->layout.columns[HM_ROLE_ID]))
            return !hm_quantity_guess(hm_row_cell(rows[i], column), &before) ||
                   value > before.value;
    return true;
}

static bool is_mostly_numbers(const hm_guess *guess, size_t column)
{
    size_t numbers = 0, words = 0;
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_text cell = hm_row_cell(guess->sample->rows[i], column);
        hm_quantity number;
        bool is_number = hm_quantity_guess(cell, &number);
        numbers += is_number;
        words += !is_number && !hm_cell_is_missing(cell);
    }
    return numbers > 0 && numbers >= words;
}

static profile profile_of(const hm_guess *guess, size_t column)
{
    const hm_row *rows = guess->sample->rows;
    bool numbers = is_mostly_numbers(guess, column), filled = false;
    profile all = {numbers,  numbers,  numbers,
                   !numbers, !numbers, .rises = numbers && guess->sample->row_count > 1};
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_text cell = hm_row_cell(rows[i], column);
        hm_quantity number;
        hm_timestamp stamp;
        /* A stray word among numbers is a fault of its row. */
        if (hm_cell_is_missing(cell) || (numbers && !hm_quantity_guess(cell, &number)))
            continue;
        if (numbers) {
            all.integers &= hm_cell_is_integer(cell);
            all.epochs &= hm_timestamp_is_epoch(number.value);
            all.rises &= rises_at(guess, i, column, number.value);
            all.hemisphere = number.hemisphere;
        } else if (!filled) {
            bool is_stamp =
                hm_timestamp_parse_calendar(cell, HM_DATES_AUTO, &stamp) != HM_TIMESTAMP_BAD;
            all.dates = is_stamp && stamp.has_date;
            all.clocks = is_stamp && stamp.has_clock;
        }
        for (size_t j = 0; j < i; j++)
            all.repeats |= hm_rows_agree(rows[i], rows[j], column);
        filled = true;
    }
    return filled ? all : (profile){0};
}

static void fill(hm_guess *guess, hm_role role, size_t column)
{
    if (hm_guess_is_unfilled(guess, role) && !hm_guess_is_taken(guess, column))
        guess->layout.columns[role] = column;
}

/* Geometries, dates and times show what they are, and so does text in the first column. */
static numeric take_evident(hm_guess *guess)
{
    numeric left = {0};
    for (size_t i = 0; i < guess->first.count && i < MOST_COLUMNS; i++) {
        profile column = profile_of(guess, i);
        hm_text cell = guess->first.cells[i];
        if (hm_cell_is_geometry(cell) || hm_cell_is_untagged_geometry(cell)) {
            if (!hm_layout_has(&guess->layout, HM_ROLE_X))
                fill(guess, HM_ROLE_GEOMETRY, i);
        } else if (column.clocks || (column.epochs && (i > 0 || !column.repeats))) {
            fill(guess, HM_ROLE_TIME, i);
        } else if (column.dates) {
            if (!guess->options->columns[HM_ROLE_TIME])
                fill(guess, HM_ROLE_DATE, i);
        } else if (i == 0 && cell.size &&
                   (!column.numbers || (column.hemisphere && column.integers))) {
            fill(guess, HM_ROLE_ID, i); /* such as E1, which could pass for a longitude */
        } else if (column.numbers && !hm_guess_is_taken(guess, i)) {
            left.columns[left.count] = i;
            left.of[left.count++] = column;
        }
    }
    return left;
}

static void drop(numeric *left, size_t i)
{
    for (left->count--; i < left->count; i++) {
        left->columns[i] = left->columns[i + 1];
        left->of[i] = left->of[i + 1];
    }
}

/* Whole numbers that repeat in the first column are ids, unless they could be coordinates like the
 * rest. False if they could be either. */
static bool take_numeric_id(hm_guess *guess, numeric *left, size_t wanted)
{
    if (!hm_guess_is_unfilled(guess, HM_ROLE_ID) || left->count <= wanted ||
        !left->of[0].integers || left->columns[0] > 1)
        return true;
    if (!left->of[0].repeats && !hm_layout_has(&guess->layout, HM_ROLE_GEOMETRY))
        return true;
    bool all_whole = wanted > 0;
    for (size_t i = 1; i < left->count; i++)
        all_whole &= left->of[i].integers;
    if (all_whole)
        return false;
    fill(guess, HM_ROLE_ID, left->columns[0]);
    drop(left, 0);
    for (size_t i = 0; i < left->count; i++)
        left->of[i] = profile_of(guess, left->columns[i]);
    return true;
}

/* Of three numbers, one is a time or a height. False if it is not clear which one. */
static bool take_third(hm_guess *guess, numeric *left)
{
    const profile *of = left->of;
    if (!hm_guess_is_unfilled(guess, HM_ROLE_TIME) || hm_layout_has(&guess->layout, HM_ROLE_DATE)) {
        drop(left, 2);
        return !of[0].integers || of[1].integers;
    }
    bool has_id = hm_layout_has(&guess->layout, HM_ROLE_ID);
    bool first = of[0].rises && of[0].integers && !of[1].integers && !of[2].integers;
    if (first ? !has_id : !of[2].rises)
        return false;
    /* The rows are in order so far, and a height that rose at first must not reorder them. */
    size_t third = first ? 0 : 2;
    if (guess->options->max_gap > 0)
        fill(guess, HM_ROLE_TIME, left->columns[third]);
    else if (!first)
        HM_GUESS_NOTE(guess, false,
                      "column %zu is ignored, as a time that is in order or a Z value",
                      left->columns[third] + 1);
    drop(left, third);
    return true;
}

static bool could_be_segments(const hm_guess *guess, const numeric *left)
{
    if (hm_layout_has(&guess->layout, HM_ROLE_ID))
        return !profile_of(guess, guess->layout.columns[HM_ROLE_ID]).repeats;
    const profile *of = left->of;
    return !hm_layout_has(&guess->layout, HM_ROLE_TIME) && of[0].integers == of[2].integers &&
           of[0].rises == of[2].rises && of[1].rises == of[3].rises;
}

static bool take_coordinates(hm_guess *guess, numeric *left)
{
    if (left->count == 3 && !take_third(guess, left))
        return false;
    if (left->count != 2 && !(left->count == 4 && could_be_segments(guess, left)))
        return false;
    bool latitude_first = left->of[0].hemisphere == 'N' || left->of[0].hemisphere == 'S';
    if (left->of[0].hemisphere)
        guess->layout.units = HM_LONLAT;
    fill(guess, HM_ROLE_X, left->columns[latitude_first]);
    fill(guess, HM_ROLE_Y, left->columns[!latitude_first]);
    if (left->count == 4) {
        fill(guess, HM_ROLE_X2, left->columns[2 + latitude_first]);
        fill(guess, HM_ROLE_Y2, left->columns[2 + !latitude_first]);
    }
    return true;
}

static bool is_whole(const hm_guess *guess, size_t column)
{
    hm_column_profile values = hm_guess_profile(guess, column);
    return values.whole_numbers == values.values;
}

/* Two whole numbers and then two fractions are a frame, an id and a point, also where the first are
 * written as 780.0: a segment's ends would be alike. Which is the id shows in the tracks, later. */
static void take_frame_and_id(hm_guess *guess, numeric *left)
{
    const size_t *columns = left->columns;
    if (guess->first.count != 4 || left->count != 4 || !hm_guess_is_unfilled(guess, HM_ROLE_ID) ||
        left->of[0].integers || !left->of[0].repeats || !left->of[1].repeats ||
        !is_whole(guess, columns[0]) || !is_whole(guess, columns[1]) ||
        is_whole(guess, columns[2]) || is_whole(guess, columns[3]))
        return;
    for (size_t i = 0; i < guess->sample->row_count; i++)
        for (size_t j = 0; j < i; j++)
            if (hm_rows_agree(guess->sample->rows[i], guess->sample->rows[j], columns[0]) &&
                hm_rows_agree(guess->sample->rows[i], guess->sample->rows[j], columns[1]))
                return;
    fill(guess, HM_ROLE_ID, columns[0]);
    drop(left, 0);
    drop(left, 0);
}

hm_status hm_guess_headerless(hm_guess *guess, hm_error *err)
{
    numeric left = take_evident(guess);
    take_frame_and_id(guess, &left);
    bool placed =
        hm_layout_has(&guess->layout, HM_ROLE_X) || hm_layout_has(&guess->layout, HM_ROLE_GEOMETRY);
    if (take_numeric_id(guess, &left, placed ? 0 : 2) && (placed || take_coordinates(guess, &left)))
        return HM_OK;
    return hm_intake_fail(guess->intake, guess->sample->line, err,
                          "the table has no header, and its %zu columns can be read in more than "
                          "one way; number them with `x` and `y`, and with `id`, `time`, `x2` and "
                          "`y2` if it has those",
                          guess->first.count);
}
