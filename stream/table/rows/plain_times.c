#include "stream/table/rows/plain_times.h"

#include "stream/text/timestamp.h"

bool hm_plain_times_of(const hm_times *times, hm_plain_times *plain)
{
    const hm_time_column *only = times->has_time ? &times->time : &times->date;
    bool has_both = times->has_time && times->has_date;
    *plain = (hm_plain_times){HM_PLAIN_NO_TIME, times->order, only->ticks};
    if (!times->has_any)
        return true;
    plain->kind = has_both                       ? HM_PLAIN_DATE_AND_CLOCK
                  : only->form == HM_TIMES_COUNT ? HM_PLAIN_COUNT
                                                 : HM_PLAIN_TIMESTAMP;
    if (times->has_parts || times->has_hour || !times->had_time)
        return false;
    return has_both ? only->form == HM_TIMES_CALENDAR && times->date.form == HM_TIMES_CALENDAR
                    : only->form == HM_TIMES_CALENDAR || only->form == HM_TIMES_COUNT;
}

/* A number in a column of dates is a count, and a date may teach the order of day and month. */
static bool read_plain_calendar(const hm_plain_times *plain, hm_text cell, hm_timestamp *out)
{
    double number;
    return !hm_times_scan_count(cell, &number) &&
           hm_timestamp_parse_calendar(cell, plain->order, out) == HM_TIMESTAMP_OK &&
           !out->has_short_year && (plain->order != HM_DATES_AUTO || out->order == HM_DATES_AUTO);
}

bool hm_plain_times_read(const hm_plain_times *plain, hm_text time, hm_text date, double *seconds)
{
    hm_text only = time.size ? time : date;
    hm_timestamp day, clock;
    *seconds = NAN;
    switch (plain->kind) {
    case HM_PLAIN_COUNT:
        if (!hm_times_scan_count(only, seconds) || !isfinite(*seconds))
            return false;
        *seconds /= plain->ticks;
        return true;
    case HM_PLAIN_TIMESTAMP:
        if (hm_timestamp_parse_iso(only, seconds))
            return true;
        if (!read_plain_calendar(plain, only, &day) || !day.has_date)
            return false;
        *seconds = day.seconds;
        return true;
    case HM_PLAIN_DATE_AND_CLOCK:
        if (!read_plain_calendar(plain, date, &day) || !read_plain_calendar(plain, time, &clock) ||
            day.has_clock || clock.has_date)
            return false;
        *seconds = day.seconds + clock.seconds;
        return true;
    default:
        return true;
    }
}
