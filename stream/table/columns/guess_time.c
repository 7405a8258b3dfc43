/* Finds the columns that order a track: a time, a date and a time, or a sequence number. */

#include "stream/table/columns/guesser.h"
#include "stream/text/timestamp.h"

/* Each list runs from the best name to the worst. */
static const char TIMES[] =
    "timestamp datetime basedatetime isotime time t ts timestamputc datetimeutc timeutc utctime "
    "utc timestampms timems unixtime unixtimestamp epoch epochtime gpstime fixtime tst recordedat "
    "timeofday localtime";
static const char CURVE_TIMES[] = "endtime endedat endtimestamp stoptime starttime startedat";
static const char DATES[] = "date utcdate dateutc gpsdate localdate datum day";
static const char RANKS[] = "shapeptsequence tracksegpointid routepointid sequence seq seqno "
                            "pointorder pointindex pointno pointnumber vertexindex vertex order "
                            "frame frameid step timestep";

/* What the first row's cell has of a date and a time of day. A count since 1970 has both. */
static hm_timestamp parse_first_cell(const hm_guess *guess, size_t column, bool may_count)
{
    hm_text cell = hm_row_cell(guess->first, column);
    hm_timestamp stamp;
    hm_quantity number;
    if (hm_quantity_guess(cell, &number)) {
        bool counts = may_count && hm_timestamp_is_epoch(number.value);
        return (hm_timestamp){.has_date = counts, .has_clock = counts};
    }
    if (hm_timestamp_parse_calendar(cell, HM_DATES_AUTO, &stamp) == HM_TIMESTAMP_BAD)
        return (hm_timestamp){0};
    return stamp;
}

/* A column of any name whose value is a whole timestamp. */
static hm_status find_by_value(hm_guess *guess, hm_error *err)
{
    size_t found = HM_NO_COLUMN;
    for (size_t i = 0; i < guess->names.count; i++) {
        hm_name_key key = hm_guess_key(guess, i);
        hm_timestamp stamp =
            parse_first_cell(guess, i, hm_name_key_ends_with(&key, "time timestamp epoch"));
        if (!stamp.has_date || !stamp.has_clock || hm_name_key_rank(&key, "eta etd") ||
            hm_guess_is_taken(guess, i))
            continue;
        /* One that stays the same, such as the start of the track, gives way to one that runs. */
        bool varies = hm_guess_varies(guess, i);
        if (found != HM_NO_COLUMN && varies == hm_guess_varies(guess, found))
            return hm_guess_undecided(guess, found, i, "the time", "`time`", err);
        if (found == HM_NO_COLUMN || varies)
            found = i;
    }
    guess->layout.columns[HM_ROLE_TIME] = found;
    return HM_OK;
}

static bool find_part(hm_guess *guess, hm_role role, const char *words)
{
    size_t column = hm_guess_find(guess, words);
    if (hm_cell_is_integer(hm_row_cell(guess->first, column)) || role == HM_ROLE_SECOND)
        guess->layout.columns[role] = column;
    return hm_layout_has(&guess->layout, role);
}

/* A date for a time that lacks one: in one column, or in three. */
static bool find_date(hm_guess *guess)
{
    enum { SHORTEST_NUMERIC_DATE = 5 }; /* in spreadsheet days; a day of the month is shorter */
    size_t *columns = guess->layout.columns, date = hm_guess_find(guess, DATES);
    hm_text cell = hm_row_cell(guess->first, date);
    hm_quantity number;
    if (parse_first_cell(guess, date, true).has_date ||
        (cell.size >= SHORTEST_NUMERIC_DATE && hm_quantity_guess(cell, &number))) {
        columns[HM_ROLE_DATE] = date;
        return true;
    }
    if (find_part(guess, HM_ROLE_YEAR,
                  "year yr yyyy jahr annee ann\xc3\xa9"
                  "e a\xc3\xb1o ano anno jaar") &&
        find_part(guess, HM_ROLE_MONTH, "month mo mon monat mois mes mese maand") &&
        find_part(guess, HM_ROLE_DAY,
                  "day dy tag jour dia d\xc3\xad"
                  "a giorno dag"))
        return true;
    columns[HM_ROLE_YEAR] = columns[HM_ROLE_MONTH] = HM_NO_COLUMN;
    return false;
}

static void find_rank(hm_guess *guess)
{
    size_t rank = hm_guess_find(guess, RANKS);
    if (guess->options->live || !hm_cell_is_integer(hm_row_cell(guess->first, rank)))
        return;
    guess->layout.columns[HM_ROLE_TIME] = rank;
    guess->layout.time_is_rank = true;
}

/* For a time column that is absent, blank, or has no date in it. */
static void complete_time(hm_guess *guess)
{
    bool has_time = hm_layout_has(&guess->layout, HM_ROLE_TIME);
    if (!find_date(guess)) {
        if (guess->layout.has_points && hm_cell_is_missing(hm_guess_cell(guess, HM_ROLE_TIME)))
            find_rank(guess);
    } else if (!has_time && hm_layout_has(&guess->layout, HM_ROLE_YEAR) &&
               find_part(guess, HM_ROLE_HOUR, "hour hr hh") &&
               find_part(guess, HM_ROLE_MINUTE, HM_MINUTE_NAMES " mn")) {
        find_part(guess, HM_ROLE_SECOND, HM_SECOND_NAMES);
    }
}

hm_status hm_guess_time(hm_guess *guess, hm_error *err)
{
    hm_layout *layout = &guess->layout;
    size_t *time = &layout->columns[HM_ROLE_TIME];
    if (!hm_guess_is_unfilled(guess, HM_ROLE_TIME)) {
        hm_timestamp named = parse_first_cell(guess, *time, true);
        if (named.has_clock && !named.has_date && !hm_layout_has(layout, HM_ROLE_DATE))
            find_date(guess);
        return HM_OK;
    }
    *time = hm_guess_find(guess, TIMES);
    if (*time == HM_NO_COLUMN && !layout->has_points)
        *time = hm_guess_find(guess, CURVE_TIMES);
    if (*time == HM_NO_COLUMN && layout->has_points && hm_guess_find(guess, DATES) == HM_NO_COLUMN)
        HM_TRY(find_by_value(guess, err));
    if (!parse_first_cell(guess, *time, true).has_date)
        complete_time(guess);
    return HM_OK;
}
