/* ISO 8601 as nearly all large inputs spell it, checked eight bytes at a time in one word (SWAR).
 */
#include "stream/text/calendar.h"
#include "stream/text/timestamp.h"

enum { DAY_AT = 8, SEPARATOR_AT = 10, CLOCK_AT = 11, FIXED_SIZE = 19, ZONE_SIZE = 6 };

/* Checks eight bytes against `pattern`, where 0 stands for a digit and `marks` has 0x7f for each
 * other byte. Byte i of `pairs` becomes the number that bytes i and i + 1 spell. */
static inline bool match(const char *text, const char *pattern, uint64_t marks, uint64_t *pairs)
{
    uint64_t digits = hm_load_eight(text) ^ hm_load_eight(pattern);
    *pairs = digits * 10 + (digits >> 8);
    return !(((digits + (0x7676767676767676 | marks)) | digits) & 0x8080808080808080);
}

static inline unsigned pair_at(uint64_t pairs, int place)
{
    return (unsigned)(pairs >> 8 * place) & 0xff;
}

/* Takes a zone of the form Z or +hh:mm, if the text ends with one, and gives its offset. */
static int take_zone(const char **at, const char *end)
{
    uint64_t pairs;
    const char *zone = *at;
    *at += zone < end && *zone == 'Z';
    /* The last eight bytes start with two digits of the time. */
    if (end - zone != ZONE_SIZE ||
        !match(end - 8, *zone == '-' ? "00-00:00" : "00+00:00", 0x00007f00007f0000, &pairs) ||
        pair_at(pairs, 3) > HM_MOST_ZONE_HOURS || pair_at(pairs, 6) > 59)
        return 0;
    *at = end;
    return (*zone == '-' ? -60 : 60) * (int)(pair_at(pairs, 3) * 60 + pair_at(pairs, 6));
}

bool hm_timestamp_parse_iso(hm_text text, double *seconds)
{
    const char *at = text.data, *end = at + text.size;
    uint64_t date, clock;
    if (text.size < FIXED_SIZE || !match(at, "0000-00-", 0x7f00007f00000000, &date) ||
        !match(at + CLOCK_AT, "00:00:00", 0x00007f00007f0000, &clock) || !hm_is_digit(at[DAY_AT]) ||
        !hm_is_digit(at[DAY_AT + 1]) || (at[SEPARATOR_AT] != 'T' && at[SEPARATOR_AT] != ' '))
        return false;
    unsigned day = hm_digit_value(at[DAY_AT]) * 10 + hm_digit_value(at[DAY_AT + 1]);
    unsigned hour = pair_at(clock, 0), minute = pair_at(clock, 3), second = pair_at(clock, 6);
    int days;
    if (hour > 23 || minute > 59 || second > 59 ||
        !hm_calendar_days(pair_at(date, 0) * 100 + pair_at(date, 2), pair_at(date, 5), day, &days))
        return false;
    double fraction = 0;
    at += FIXED_SIZE;
    if (end - at > 1 && *at == '.' && hm_is_digit(at[1]))
        at = hm_calendar_fraction(at + 1, end, &fraction);
    int time_of_day = (int)(hour * 3600 + minute * 60 + second) - take_zone(&at, end);
    *seconds = (double)((int64_t)days * HM_SECONDS_A_DAY + time_of_day) + fraction;
    return at == end;
}
