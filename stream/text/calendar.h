/* The Gregorian calendar, for both ways of reading a timestamp. */
#ifndef HM_TEXT_CALENDAR_H
#define HM_TEXT_CALENDAR_H

#include "stream/text/ascii.h"

enum { HM_SECONDS_A_DAY = 86400, HM_MOST_ZONE_HOURS = 18 };

/* Days since 1970, for a year from 0 to 9999. False if there is no such date. */
static inline bool hm_calendar_days(unsigned year, unsigned month, unsigned day, int *days)
{
    static const unsigned char LENGTHS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    enum { DAYS_IN_400_YEARS = 146097, DAYS_BEFORE_1970 = 719469 };
    if (month < 1 || month > 12 || day < 1)
        return false;
    if (day > LENGTHS[month - 1] &&
        !(month == 2 && day == 29 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)))
        return false;
    /* Years that start in March end with their leap day. 400 more keep the count positive. */
    unsigned years = year + 400 - (month < 3), months = month < 3 ? month + 9 : month - 3;
    unsigned count = years * 365 + years / 4 - years / 100 + years / 400;
    *days = (int)(count + (153 * months + 2) / 5 + day) - DAYS_IN_400_YEARS - DAYS_BEFORE_1970;
    return true;
}

/* As in POSIX: 69 is 1969 and 68 is 2068. */
static inline unsigned hm_calendar_full_year(unsigned two_digits)
{
    return two_digits + (two_digits < 69 ? 2000 : 1900);
}

/* Reads the digits after a decimal mark, down to nanoseconds. Returns where they stop. */
static inline const char *hm_calendar_fraction(const char *at, const char *end, double *fraction)
{
    unsigned digits = 0, scale = 1;
    for (; at < end && hm_is_digit(*at); at++)
        if (scale < 1000000000) {
            digits = digits * 10 + hm_digit_value(*at);
            scale *= 10;
        }
    *fraction = (double)digits / scale;
    return at;
}

#endif
