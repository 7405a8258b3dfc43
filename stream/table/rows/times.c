#include "stream/table/rows/times.h"

#include "core/base/array.h"
#include "stream/table/cells/quantity.h"
#include "stream/table/columns/names.h"
#include "stream/table/rows/time_parts.h"
#include "stream/text/calendar.h"
#include "stream/text/number.h"
#include "stream/text/timestamp.h"

enum {
    SERIAL_OF_1970 = 25569,
    LEAST_SERIAL = 10000, /* 1927 */
    MOST_SERIAL = 80000   /* 2119 */
};

static hm_time_column start_column(hm_row names, size_t column)
{
    static const struct {
        const char *units;
        double ticks;
    } UNITS[] = {{"ms millis", 1e3},
                 {"us", 1e6},
                 {"ns", 1e9},
                 {"min minutes", 1.0 / 60},
                 {"h hours", 1.0 / 3600},
                 {"days", 1.0 / HM_SECONDS_A_DAY}};
    hm_name_key key = hm_name_key_of(hm_row_cell(names, column));
    hm_time_column started = {.is_named_date = hm_name_key_starts_with(&key, "date datum day") ||
                                               hm_name_key_ends_with(&key, "date datetime"),
                              .label = hm_column_label(names, column)};
    for (size_t i = 0; i < HM_COUNT_OF(UNITS); i++)
        if (hm_text_rank(hm_text_of(key.unit), UNITS[i].units))
            started.ticks = UNITS[i].ticks;
    return started;
}

hm_times hm_times_start(hm_intake *intake, const hm_layout *layout, hm_row names)
{
    const hm_reader_options *options = hm_intake_options(intake);
    hm_times times = {.intake = intake,
                      .time = start_column(names, layout->columns[HM_ROLE_TIME]),
                      .date = start_column(names, layout->columns[HM_ROLE_DATE]),
                      .order = options->date_order,
                      .has_time = hm_layout_has(layout, HM_ROLE_TIME),
                      .has_date = hm_layout_has(layout, HM_ROLE_DATE),
                      .has_parts = hm_layout_has(layout, HM_ROLE_YEAR),
                      .has_hour = hm_layout_has(layout, HM_ROLE_HOUR),
                      .is_rank = layout->time_is_rank,
                      .was_named = options->columns[HM_COLUMN_TIME] != NULL};
    times.has_any = times.has_time || times.has_date || times.has_parts;
    times.date.is_named_date = true;
    if (layout->clock_digits)
        times.time.form = layout->clock_digits == 4 ? HM_TIMES_HHMM : HM_TIMES_HHMMSS;
    if (layout->has_dotted_clock)
        times.time.form = HM_TIMES_DOTTED_CLOCK;
    if (times.is_rank)
        times.time = (hm_time_column){HM_TIMES_COUNT, 1, false, times.time.label};
    return times;
}

static bool is_packed_date(hm_text cell, bool is_named_date)
{
    enum { SAFE_DIGITS = 12 }; /* fewer may be a count of seconds */
    hm_timestamp stamp;
    return hm_cell_is_integer(cell) && (is_named_date || cell.size >= SAFE_DIGITS) &&
           hm_text_rank((hm_text){cell.data, 2}, "18 19 20") &&
           hm_timestamp_parse_calendar(cell, HM_DATES_AUTO, &stamp) == HM_TIMESTAMP_OK;
}

/* Decides what the numbers of a column mean, from the first. */
static hm_time_form choose_form(const hm_times *times, hm_time_column *column, hm_text cell,
                                double number)
{
    bool is_serial = number >= LEAST_SERIAL && number < MOST_SERIAL;
    if (cell.size >= 8 && is_packed_date(cell, column->is_named_date))
        return HM_TIMES_PACKED_DATE;
    if (is_serial && column->is_named_date && cell.data[0] != '0') {
        hm_intake_note(times->intake, false, "%s is read as days, as spreadsheets count them",
                       column->label.text);
        return HM_TIMES_SERIAL;
    }
    bool follows_date = column == &times->time && (times->has_date || times->has_parts);
    size_t digits = 0;
    while (digits < cell.size && hm_is_digit(cell.data[digits]))
        digits++;
    if (follows_date && column->ticks == 0 && (digits == 6 || (digits == 4 && cell.size == 4)))
        return digits == 4 ? HM_TIMES_HHMM : HM_TIMES_HHMMSS;
    if (column == &times->date && digits == 6 && cell.size == 6)
        return HM_TIMES_SHORT_DATE;
    if (column == &times->date && number < 1e8)
        return HM_TIMES_CALENDAR; /* which it is not, so it is refused */
    bool is_finer_than_ms = cell.size > digits + strlen(".000");
    bool may_be_days =
        is_serial && (is_finer_than_ms || hm_intake_options(times->intake)->max_gap > 0);
    if (column->ticks == 0 && (follows_date || may_be_days))
        hm_intake_note(
            times->intake, true, "%s is \"%s\", and is read as a number of seconds%s",
            column->label.text, hm_cell_excerpt(cell).text,
            may_be_days ? "; if it is a spreadsheet's count of days, name the column date" : "");
    if (column->ticks == 0 || hm_timestamp_is_epoch(number))
        column->ticks = hm_timestamp_ticks(number);
    return HM_TIMES_COUNT;
}

static hm_timestamp_outcome read_number(const hm_time_column *column, hm_text cell, double number,
                                        hm_timestamp *out)
{
    *out = (hm_timestamp){.has_date = true, .has_clock = true};
    switch (column->form) {
    case HM_TIMES_PACKED_DATE:
        return hm_timestamp_parse_calendar(cell, HM_DATES_AUTO, out);
    case HM_TIMES_SERIAL: /* to the millisecond, which is all that a spreadsheet keeps */
        out->seconds = round((number - SERIAL_OF_1970) * HM_SECONDS_A_DAY * 1e3) / 1e3;
        break;
    case HM_TIMES_HHMM:
    case HM_TIMES_HHMMSS: {
        double packed = column->form == HM_TIMES_HHMM ? number * 100 : number;
        double minutes = fmod(floor(packed / 100), 100), seconds = fmod(packed, 100);
        out->seconds = floor(packed / 10000) * 3600 + minutes * 60 + seconds;
        out->has_date = false;
        if (packed < 0 || minutes >= 60 || seconds >= 61 || out->seconds > HM_SECONDS_A_DAY)
            return HM_TIMESTAMP_BAD;
        break;
    }
    case HM_TIMES_COUNT:
        out->seconds = number / column->ticks;
        out->has_date = out->has_clock = false;
        break;
    default:
        out->seconds = number / hm_timestamp_ticks(number);
        return hm_timestamp_is_epoch(number) ? HM_TIMESTAMP_OK : HM_TIMESTAMP_BAD;
    }
    return isfinite(out->seconds) ? HM_TIMESTAMP_OK : HM_TIMESTAMP_BAD;
}

/* Loggers write the year first, and NMEA the day. Under the wrong order a track that passes
 * midnight would seem to step by a year. */
static hm_cell_outcome read_short_date(hm_times *times, hm_text cell, double number,
                                       hm_timestamp *out, hm_error *err)
{
    const char *label = times->date.label.text;
    hm_date_order order = hm_intake_options(times->intake)->date_order;
    unsigned packed = number >= 0 && number < 1e6 ? (unsigned)number : 0;
    unsigned first = packed / 10000, second = packed / 100 % 100, third = packed % 100;
    unsigned year = order == HM_DATES_AUTO ? first : third;
    unsigned month = order == HM_DATES_MONTH_FIRST ? first : second;
    unsigned day = order == HM_DATES_AUTO ? third : order == HM_DATES_DAY_FIRST ? first : second;
    if (times->first_short_date == 0)
        times->first_short_date = packed;
    bool steps_by_years = order == HM_DATES_AUTO && packed != times->first_short_date &&
                          fmod(times->first_short_date, 100) == third &&
                          floor(times->first_short_date / 10000) != first;
    int days;
    if (steps_by_years || !hm_calendar_days(hm_calendar_full_year(year), month, day, &days))
        return hm_cell_fail(err, HM_CELL_BAD, "%s is \"%s\", expected %s", label,
                            hm_cell_excerpt(cell).text,
                            order == HM_DATES_AUTO
                                ? "yymmdd; if the year comes last, give `dates=dmy` or `dates=mdy`"
                            : order == HM_DATES_DAY_FIRST ? "ddmmyy"
                                                          : "mmddyy");
    if (order == HM_DATES_AUTO)
        hm_intake_note(
            times->intake, false,
            "%s is read as yymmdd; if the year comes last, give `dates=dmy` or `dates=mdy`", label);
    *out = (hm_timestamp){.seconds = (double)days * HM_SECONDS_A_DAY, .has_date = true};
    return HM_CELL_READ;
}

static hm_timestamp_outcome read_calendar(hm_times *times, const hm_time_column *column,
                                          hm_text cell, hm_timestamp *out)
{
    hm_timestamp_outcome outcome = hm_timestamp_parse_calendar(cell, times->order, out);
    if (outcome != HM_TIMESTAMP_OK)
        return outcome;
    times->had_year_first |=
        cell.size > 4 && cell.data[4] == '-' && hm_cell_is_integer((hm_text){cell.data, 4});
    if (times->order == HM_DATES_AUTO)
        times->order = out->order;
    if (out->has_short_year && hm_intake_options(times->intake)->date_order == HM_DATES_AUTO)
        hm_intake_note(times->intake, true,
                       "%s is \"%s\"; its last two digits are read as the year", column->label.text,
                       hm_cell_excerpt(cell).text);
    return outcome;
}

static hm_cell_outcome refuse(const hm_times *times, const hm_time_column *column, hm_text cell,
                              hm_timestamp_outcome outcome, hm_error *err)
{
    hm_excerpt value = hm_cell_excerpt(cell);
    hm_timestamp stamp;
    /* Among dates such as 2024-01-31 it is a stray, which no later row will explain. */
    bool is_stray = times->had_year_first && hm_intake_options(times->intake)->skip_bad;
    if (outcome == HM_TIMESTAMP_AMBIGUOUS)
        return hm_cell_fail(err, is_stray ? HM_CELL_BAD : HM_CELL_AMBIGUOUS,
                            "%s is \"%s\", where either the day or the month may come first; say "
                            "which with `dates=dmy` or `dates=mdy`",
                            column->label.text, value.text);
    if (times->order != HM_DATES_AUTO &&
        hm_timestamp_parse_calendar(cell, HM_DATES_AUTO, &stamp) == HM_TIMESTAMP_OK && stamp.order)
        return hm_cell_fail(
            err, HM_CELL_BAD, "%s is \"%s\", but dates here have the %s first (see `dates`)",
            column->label.text, value.text, times->order == HM_DATES_DAY_FIRST ? "day" : "month");
    return hm_cell_fail(err, HM_CELL_BAD,
                        "%s is \"%s\", expected a time such as 2024-01-31 15:30:00 (`time` names "
                        "another column, or none)",
                        column->label.text, value.text);
}

static hm_cell_outcome read_column(hm_times *times, hm_time_column *column, hm_text cell,
                                   hm_timestamp *out, hm_error *err)
{
    if (column->form == HM_TIMES_DOTTED_CLOCK) {
        *out = (hm_timestamp){.has_clock = true};
        if (hm_timestamp_parse_dotted_clock(cell, &out->seconds))
            return HM_CELL_READ;
        *out = (hm_timestamp){.seconds = NAN};
        return hm_cell_is_missing(cell) ? HM_CELL_READ
                                        : refuse(times, column, cell, HM_TIMESTAMP_BAD, err);
    }
    double number;
    hm_quantity grouped;
    bool is_number = hm_times_scan_count(cell, &number);
    if (!is_number && column->form != HM_TIMES_CALENDAR) {
        cell = hm_cell_trim(cell);
        is_number = hm_quantity_guess(cell, &grouped) && !grouped.is_angle;
        number = is_number ? grouped.value : 0;
    }
    if (is_number && column->form == HM_TIMES_UNSEEN)
        column->form = choose_form(times, column, cell, number);
    if (is_number && column->form == HM_TIMES_SHORT_DATE)
        return read_short_date(times, cell, number, out, err);
    hm_timestamp_outcome outcome = is_number ? read_number(column, cell, number, out)
                                             : read_calendar(times, column, cell, out);
    if (outcome == HM_TIMESTAMP_OK) {
        column->form = column->form == HM_TIMES_UNSEEN ? HM_TIMES_CALENDAR : column->form;
        return HM_CELL_READ;
    }
    *out = (hm_timestamp){.seconds = NAN};
    return hm_cell_is_missing(cell) ? HM_CELL_READ : refuse(times, column, cell, outcome, err);
}

/* Sorted by the time of day, a track that passes midnight would be torn apart. */
static hm_cell_outcome check_midnight(hm_times *times, double clock, hm_error *err)
{
    bool steps_back = times->last_clock - clock > HM_SECONDS_A_DAY / 2.0;
    if (steps_back && !times->was_named)
        return hm_cell_fail(err, HM_CELL_BAD,
                            "%s has no date and seems to pass midnight; `time=none` keeps the "
                            "order of the rows, and naming the column with `time` sorts by it",
                            times->time.label.text);
    times->last_clock = clock;
    return HM_CELL_READ;
}

__attribute__((noinline)) static hm_cell_outcome read_joined(hm_times *times, const hm_text *cells,
                                                             double *seconds, hm_error *err)
{
    hm_timestamp time = {0}, date = {0};
    hm_cell_outcome outcome = HM_CELL_READ;
    if (times->has_time)
        outcome = read_column(times, &times->time, cells[HM_ROLE_TIME], &time, err);
    else if (times->has_date && times->has_hour)
        outcome = hm_clock_parts_read(cells, &time.seconds, err);
    *seconds = time.seconds;
    if (outcome != HM_CELL_READ || time.has_date)
        return outcome;
    if (times->has_date)
        outcome = read_column(times, &times->date, cells[HM_ROLE_DATE], &date, err);
    else if (times->has_parts)
        outcome = hm_time_parts_read(cells, &date.seconds, err);
    else if (time.has_clock)
        return check_midnight(times, time.seconds, err);
    if (isnan(time.seconds) && date.has_clock)
        time.seconds = 0;
    else if ((times->has_time || times->has_hour) && date.has_clock)
        date.seconds = floor(date.seconds / HM_SECONDS_A_DAY) * HM_SECONDS_A_DAY;
    *seconds = date.seconds + time.seconds;
    return outcome;
}

hm_cell_outcome hm_times_read(hm_times *times, const hm_text *cells, double *seconds, hm_error *err)
{
    const hm_time_column *only = times->has_time ? &times->time : &times->date;
    hm_text cell = cells[times->has_time ? HM_ROLE_TIME : HM_ROLE_DATE];
    if (only->form == HM_TIMES_CALENDAR && !times->has_hour &&
        hm_timestamp_parse_iso(cell, seconds))
        return HM_CELL_READ;
    bool is_alone = times->has_time != times->has_date && !times->has_parts && !times->has_hour;
    if (only->form == HM_TIMES_COUNT && is_alone && hm_times_scan_count(cell, seconds) &&
        isfinite(*seconds)) {
        *seconds /= only->ticks;
        return HM_CELL_READ;
    }

    hm_cell_outcome outcome = read_joined(times, cells, seconds, err);
    if (outcome == HM_CELL_READ)
        *(isnan(*seconds) ? &times->had_blank : &times->had_time) = true;
    return outcome;
}

void hm_times_learn(hm_times *times, const hm_text *cells)
{
    static const hm_role DATED[] = {HM_ROLE_TIME, HM_ROLE_DATE};
    hm_timestamp stamp;
    for (size_t i = 0; i < HM_COUNT_OF(DATED) && times->order == HM_DATES_AUTO; i++)
        if (hm_timestamp_parse_calendar(cells[DATED[i]], HM_DATES_AUTO, &stamp) == HM_TIMESTAMP_OK)
            times->order = stamp.order;
}
