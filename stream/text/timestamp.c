/* Gathers the numbers and words of a timestamp from left to right, then works out the date. */
#include "stream/text/timestamp.h"

#include "core/base/array.h"
#include "stream/text/calendar.h"
#include "stream/text/number.h"

enum { DATE_PARTS = 3, MOST_DIGITS = 14 /* YYYYMMDDhhmmss */ };

typedef struct {
    uint64_t value;
    int digits; /* 0: a month's name */
} part;

typedef struct {
    const char *at, *end;
    part date[DATE_PARTS];
    int date_count;
    char date_separator;
    bool has_clock, has_half_day, has_offset;
    unsigned hour, minute, second;
    double fraction;
    int offset_minutes;
} scanner;

static const char *const MONTHS[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};
static const char *const WEEKDAYS[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday"};

/* CST and BST take their American and British meanings. IST has three, and so none here. */
static const struct {
    const char *names;
    int minutes;
} ZONES[] = {{"z ut utc gmt wet", 0},
             {"cet mez bst west", 60},
             {"cest mesz eet sast", 120},
             {"eest msk", 180},
             {"hkt sgt awst", 480},
             {"jst kst", 540},
             {"acst", 570},
             {"aest", 600},
             {"aedt", 660},
             {"nzst", 720},
             {"nzdt", 780},
             {"adt", -180},
             {"ast edt", -240},
             {"est cdt", -300},
             {"cst mdt", -360},
             {"mst pdt", -420},
             {"pst akdt", -480},
             {"akst", -540},
             {"hst", -600}};

static bool next_is(const scanner *in, char c)
{
    return in->at < in->end && *in->at == c;
}

/* Steps over `mark` if a digit follows it. */
static bool take_before_digit(scanner *in, char mark)
{
    bool found = in->end - in->at > 1 && *in->at == mark && hm_is_digit(in->at[1]);
    in->at += found;
    return found;
}

static part take_digits(scanner *in)
{
    part number = {0, 0};
    for (; in->at < in->end && hm_is_digit(*in->at); in->at++, number.digits++)
        number.value = number.value * 10 + hm_digit_value(*in->at);
    return number;
}

static bool add_to_date(scanner *in, part next)
{
    if (in->date_count == DATE_PARTS)
        return false;
    if (in->date_count == 0 && in->at < in->end)
        in->date_separator = *in->at;
    in->date[in->date_count++] = next;
    return true;
}

/* Whether a dot or a comma after the hour starts its decimals, as it does after ISO 8601's T. In
 * 31.1.2024 15.30 and in T15.30.00 it only parts the hour from the minutes. */
static bool has_decimal_hours(const scanner *in, int hour_digits)
{
    scanner ahead = *in;
    if (in->date_count != DATE_PARTS || in->date[0].digits != 4 ||
        !(take_before_digit(&ahead, '.') || take_before_digit(&ahead, ',')))
        return false;
    int decimals = take_digits(&ahead).digits;
    bool follows_t = hm_lower(in->at[-hour_digits - 1]) == 't';
    return (follows_t || decimals != 2) && !take_before_digit(&ahead, '.');
}

/* `first` is the hour, or hhmm or hhmmss run together. The last part may have decimals. */
static bool take_clock(scanner *in, part first)
{
    static const double SECONDS[] = {3600, 60, 1};
    unsigned values[3] = {0};
    int count = (first.digits + 1) / 2;
    if (in->has_clock || count > 3)
        return false;
    for (int i = count; i-- > 0; first.value /= 100)
        values[i] = (unsigned)(first.value % 100);
    char mark = (char)(next_is(in, '.') || next_is(in, 'h') ? *in->at : ':'); /* as in 15h30 */
    bool has_parts = first.digits <= 2 && !has_decimal_hours(in, first.digits);
    for (; has_parts && count < 3 && take_before_digit(in, mark); count++) {
        part next = take_digits(in);
        if (next.digits > 2)
            return false;
        values[count] = (unsigned)next.value;
    }
    /* With no date, 15:20.5 is more likely to be minutes and seconds. */
    if ((count == 3 || in->date_count == DATE_PARTS) &&
        (take_before_digit(in, '.') || take_before_digit(in, ','))) {
        in->at = hm_calendar_fraction(in->at, in->end, &in->fraction);
        if (count < 3) /* to the microsecond, so that 0.1 hours are 360 seconds */
            in->fraction = round(in->fraction * SECONDS[count - 1] * 1e6) / 1e6;
    }
    in->hour = values[0];
    in->minute = values[1];
    in->second = values[2];
    in->has_clock = true;
    return true;
}

/* YYYYMMDD, and perhaps the time of day straight after it. */
static bool take_packed_date(scanner *in, part packed)
{
    uint64_t scale = 1;
    for (int i = 8; i < packed.digits; i++)
        scale *= 10;
    uint64_t date = packed.value / scale;
    return packed.digits % 2 == 0 && add_to_date(in, (part){date / 10000, 4}) &&
           add_to_date(in, (part){date / 100 % 100, 2}) && add_to_date(in, (part){date % 100, 2}) &&
           (scale == 1 || take_clock(in, (part){packed.value % scale, packed.digits - 8}));
}

static bool take_number(scanner *in)
{
    bool inside_date = in->date_count > 0 && in->at[-1] != ' '; /* as in 2024:01:31 */
    part number = take_digits(in);
    if (number.digits > MOST_DIGITS)
        return false;
    if (number.digits >= 8)
        return take_packed_date(in, number);
    bool starts_clock = next_is(in, ':') || next_is(in, 'h');
    if (in->date_count == DATE_PARTS || (number.digits <= 2 && starts_clock && !inside_date))
        return take_clock(in, number);
    return (number.digits <= 2 || number.digits == 4) && add_to_date(in, number);
}

/* +h, +hh, +hhmm or +hh:mm. It overrides a zone's name on either side, as in GMT+1. */
static bool take_offset(scanner *in)
{
    int sign = *in->at++ == '-' ? -1 : 1;
    part hours = take_digits(in), minutes = {0, 2};
    if (hours.digits > 2 && hours.digits <= 4) {
        minutes.value = hours.value % 100;
        hours = (part){hours.value / 100, 2};
    } else if (take_before_digit(in, ':')) {
        minutes = take_digits(in);
    }
    if (in->has_offset || hours.digits < 1 || hours.digits > 2 || minutes.digits != 2 ||
        hours.value > HM_MOST_ZONE_HOURS || minutes.value > 59)
        return false;
    in->offset_minutes = sign * (int)(hours.value * 60 + minutes.value);
    in->has_offset = true;
    return true;
}

/* The place from 1 of the name that `word` spells or shortens; else 0. */
static unsigned find_name(hm_text word, const char *const *names, unsigned count)
{
    for (unsigned i = 0; i < count && word.size >= 3; i++)
        if (hm_text_starts_like(hm_text_of(names[i]), word))
            return i + 1;
    return 0;
}

static bool take_half_day(scanner *in, bool afternoon)
{
    if (!in->has_clock || in->has_half_day || in->hour > 12)
        return false;
    in->hour = in->hour % 12 + (afternoon ? 12 : 0);
    in->has_half_day = true;
    return true;
}

static bool take_word(scanner *in)
{
    const char *start = in->at;
    while (in->at < in->end && hm_is_letter(*in->at))
        in->at++;
    if (in->at == start + 1 &&
        hm_text_starts_like(hm_text_between(in->at, in->end), hm_text_of(".m")))
        in->at += 2;
    hm_text word = hm_text_between(start, in->at);
    if (hm_text_rank(word, "t st nd rd th at of"))
        return true;
    if (hm_text_rank(word, "am pm a.m p.m"))
        return take_half_day(in, hm_lower(*start) == 'p');
    for (size_t i = 0; i < HM_COUNT_OF(ZONES); i++)
        if (hm_text_rank(word, ZONES[i].names)) {
            in->offset_minutes = in->has_offset ? in->offset_minutes : ZONES[i].minutes;
            return true;
        }
    unsigned month = find_name(word, MONTHS, HM_COUNT_OF(MONTHS));
    if (month)
        return add_to_date(in, (part){month, 0});
    return in->has_offset || find_name(word, WEEKDAYS, HM_COUNT_OF(WEEKDAYS));
}

/* Steps over a no-break space, which some locales put before AM and PM, or the Chinese, Japanese
 * or Korean mark for a year, month or day. */
static bool take_wide_mark(scanner *in)
{
    static const char *const MARKS[] = {"\xc2\xa0", "\xe2\x80\xaf", "年", "月",
                                        "日",       "년",           "월", "일"};
    enum { SPACES = 2 };
    for (size_t i = 0; i < HM_COUNT_OF(MARKS); i++)
        if (hm_text_starts_like(hm_text_between(in->at, in->end), hm_text_of(MARKS[i]))) {
            in->at += strlen(MARKS[i]);
            return i < SPACES || (in->date_count > 0 && in->date[0].digits == 4);
        }
    return false;
}

static bool take_next(scanner *in)
{
    char c = *in->at;
    if (hm_is_digit(c))
        return take_number(in);
    if (hm_is_letter(c))
        return take_word(in);
    if (in->has_clock && (c == '+' || (c == '-' && in->date_count % DATE_PARTS == 0)))
        return take_offset(in);
    if (in->has_offset && (c == '(' || c == '[')) { /* the zone's name, once more */
        in->at = in->end;
        return in->end[-1] == (c == '(' ? ')' : ']');
    }
    if (c == '\0' || !strchr(" \t-/.,:_", c))
        return take_wide_mark(in);
    in->at++;
    return true;
}

static hm_timestamp_outcome count_days(part year, part month, part day, int *days)
{
    if (year.digits == 2)
        year.value = hm_calendar_full_year((unsigned)year.value);
    bool valid =
        year.digits >= 2 && month.digits <= 2 && day.digits >= 1 && day.digits <= 2 &&
        hm_calendar_days((unsigned)year.value, (unsigned)month.value, (unsigned)day.value, days);
    return valid ? HM_TIMESTAMP_OK : HM_TIMESTAMP_BAD;
}

static hm_timestamp_outcome resolve_date(const scanner *in, hm_date_order order, int *days,
                                         hm_timestamp *out)
{
    part first = in->date[0], second = in->date[1], third = in->date[2];
    if (first.digits == 4)
        return count_days(first, second, third, days);
    if (first.digits == 0)
        return count_days(third, first, second, days);
    if (second.digits == 0)
        return count_days(third, second, first, days);
    out->has_short_year = third.digits == 2;
    /* Where dates are written with dots, the day comes first. */
    if (second.value > 12)
        out->order = HM_DATES_MONTH_FIRST;
    else if (first.value > 12 || (in->date_separator == '.' && first.value != second.value))
        out->order = HM_DATES_DAY_FIRST;
    if (order == HM_DATES_AUTO)
        order = out->order;
    if (order == HM_DATES_MONTH_FIRST)
        return count_days(third, first, second, days);
    hm_timestamp_outcome outcome = count_days(third, second, first, days);
    bool open = order == HM_DATES_AUTO && first.value != second.value;
    return outcome == HM_TIMESTAMP_OK && open ? HM_TIMESTAMP_AMBIGUOUS : outcome;
}

/* A leap second and the 24:00 that ends a day are valid. With no date it may be a time elapsed. */
static bool clock_is_valid(const scanner *in)
{
    bool midnight = in->hour == 24 && in->minute == 0 && in->second == 0;
    return (in->hour < 24 || midnight || in->date_count == 0) && in->minute < 60 &&
           in->second <= 60;
}

hm_timestamp_outcome hm_timestamp_parse_calendar(hm_text text, hm_date_order order,
                                                 hm_timestamp *out)
{
    scanner in = {.at = text.data, .end = text.data + text.size};
    while (in.at < in.end)
        if (!take_next(&in))
            return HM_TIMESTAMP_BAD;
    *out = (hm_timestamp){.has_date = in.date_count == DATE_PARTS, .has_clock = in.has_clock};
    if (!clock_is_valid(&in) || (!out->has_date && (in.date_count > 0 || !in.has_clock)))
        return HM_TIMESTAMP_BAD;
    int days = 0;
    hm_timestamp_outcome outcome =
        out->has_date ? resolve_date(&in, order, &days, out) : HM_TIMESTAMP_OK;
    int time_of_day = (int)(in.hour * 3600 + in.minute * 60 + in.second) - in.offset_minutes * 60;
    out->seconds = (double)((int64_t)days * HM_SECONDS_A_DAY + time_of_day) + in.fraction;
    return outcome;
}

bool hm_timestamp_parse_dotted_clock(hm_text text, double *seconds)
{
    scanner in = {.at = text.data, .end = text.data + text.size};
    part hour = take_digits(&in);
    if (hour.digits < 1 || hour.digits > 2 || text.size != (size_t)hour.digits + strlen(".mm.ss") ||
        !next_is(&in, '.') || !take_clock(&in, hour) || in.at != in.end)
        return false;
    *seconds = in.hour * 3600 + in.minute * 60 + in.second;
    return in.hour < 24 && in.minute < 60 && in.second <= 60;
}

double hm_timestamp_ticks(double count)
{
    /* 1e11 is the year 5138 in seconds, and 1973 in milliseconds. */
    double size = fabs(count);
    return size < 1e11 ? 1 : size < 1e14 ? 1e3 : size < 1e17 ? 1e6 : 1e9;
}

bool hm_timestamp_is_epoch(double count)
{
    /* The years 2001 to 2100. Smaller numbers may well be ids or coordinates. */
    double seconds = count / hm_timestamp_ticks(count);
    return seconds >= 1e9 && seconds < 4.1e9;
}

hm_timestamp_outcome hm_timestamp_parse(hm_text text, hm_date_order order, double *seconds)
{
    if (hm_timestamp_parse_iso(text, seconds))
        return HM_TIMESTAMP_OK;
    const char *end = text.data + text.size;
    double count;
    bool is_number = text.size && hm_number_scan(text.data, end, '.', &count) == end;
    hm_timestamp stamp;
    hm_timestamp_outcome outcome = HM_TIMESTAMP_BAD;
    if (!is_number || text.size == MOST_DIGITS)
        outcome = hm_timestamp_parse_calendar(text, order, &stamp);
    if (outcome == HM_TIMESTAMP_OK) {
        *seconds = stamp.seconds;
    } else if (is_number && isfinite(count)) {
        *seconds = count / hm_timestamp_ticks(count);
        return HM_TIMESTAMP_OK;
    }
    return outcome;
}
