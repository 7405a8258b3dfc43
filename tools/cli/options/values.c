#include "options/values.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    double size;
} unit;

static const unit COUNT_UNITS[] = {{"", 1}, {"k", 1e3}, {"K", 1e3}, {"M", 1e6}, {"G", 1e9}, {0}};
static const unit TIME_UNITS[] = {{"ms", 1e-3}, {"s", 1},     {"sec", 1},    {"m", 60}, {"min", 60},
                                  {"h", 3600},  {"d", 86400}, {"w", 604800}, {0}};
static const unit LENGTH_UNITS[] = {{"", 1},          {"m", 1},      {"km", 1000}, {"ft", 0.3048},
                                    {"mi", 1609.344}, {"nmi", 1852}, {0}};
static const unit SPEED_UNITS[] = {{"m/s", 1},
                                   {"km/h", 1 / 3.6},
                                   {"kph", 1 / 3.6},
                                   {"kn", 1852 / 3600.0},
                                   {"kt", 1852 / 3600.0},
                                   {"knots", 1852 / 3600.0},
                                   {"mph", 0.44704},
                                   {0}};
/* A double holds every whole number up to here. */
static const double MOST_COUNT = 9e15;
static const double COUNT_ROUNDING = 1e-15; /* relative: 1.1k is not exactly 1100 */

/* Takes a decimal number off the front of `*word`. */
static bool take_number(const char **word, double *number)
{
    char *end;
    *number = strtod(*word, &end);
    size_t length = (size_t)(end - *word);
    bool decimal = length > 0 && strspn(*word, "+-.0123456789eE") >= length;
    *word = end;
    return decimal && isfinite(*number);
}

/* Takes a number that is not negative, and the name of one of `units`. */
static bool take_quantity(const char **word, const unit *units, double *quantity)
{
    double number;
    if (!take_number(word, &number) || number < 0)
        return false;
    size_t length = 0;
    while (isalpha((unsigned char)(*word)[length]) || (*word)[length] == '/')
        length++;
    for (; units->name; units++) {
        if (strlen(units->name) == length && strncmp(*word, units->name, length) == 0) {
            *word += length;
            *quantity = number * units->size;
            return isfinite(*quantity);
        }
    }
    return false;
}

static bool take_count(const char **word, size_t *count)
{
    double quantity;
    if (!take_quantity(word, COUNT_UNITS, &quantity) || quantity > MOST_COUNT ||
        fabs(quantity - round(quantity)) > COUNT_ROUNDING * quantity)
        return false;
    *count = (size_t)round(quantity);
    return true;
}

bool value_number(const char *word, double *number)
{
    return take_number(&word, number) && !*word;
}

bool value_seed(const char *word, uint64_t *seed)
{
    char *end;
    errno = 0;
    *seed = strtoull(word, &end, 10);
    return isdigit((unsigned char)*word) && !*end && errno == 0;
}

bool value_count(const char *word, size_t *count)
{
    return take_count(&word, count) && !*word;
}

bool value_range(const char *word, size_t *least, size_t *most)
{
    *least = 0;
    if (!strchr(word, ':'))
        return value_count(word, most);
    return take_count(&word, least) && *word == ':' && value_count(word + 1, most) && *least > 0 &&
           *least <= *most;
}

static bool duration_with_units(const char *word, double *seconds)
{
    *seconds = 0;
    do {
        double part;
        if (!take_quantity(&word, TIME_UNITS, &part))
            return false;
        *seconds += part;
    } while (*word);
    return isfinite(*seconds);
}

bool value_duration(const char *word, double *seconds)
{
    return value_number(word, seconds) || duration_with_units(word, seconds);
}

bool value_span(const char *word, hm_span *span)
{
    size_t count;
    if (value_count(word, &count)) {
        *span = (hm_span){HM_SPAN_CURVES, (double)count};
        return true;
    }
    span->unit = HM_SPAN_SECONDS;
    return duration_with_units(word, &span->length);
}

bool value_distance(const char *word, double *metres)
{
    return take_quantity(&word, LENGTH_UNITS, metres) && !*word;
}

bool value_speed(const char *word, double *metres_a_second)
{
    return take_quantity(&word, SPEED_UNITS, metres_a_second) && !*word;
}

bool value_share(const char *word, double *share)
{
    if (!take_number(&word, share))
        return false;
    bool is_percentage = strcmp(word, "%") == 0;
    *share /= is_percentage ? 100 : 1;
    return is_percentage || !*word;
}

bool value_delimiter(const char *word, char *delimiter)
{
    if (strcmp(word, "tab") == 0 || strcmp(word, "\\t") == 0)
        word = "\t";
    else if (strcmp(word, "space") == 0)
        word = " ";
    *delimiter = word[0];
    return strlen(word) == 1;
}

bool value_epsg(const char *word, size_t *code)
{
    static const char prefix[] = "EPSG:";
    if (strncasecmp(word, prefix, strlen(prefix)) == 0)
        word += strlen(prefix);
    return strspn(word, "0123456789") == strlen(word) && value_count(word, code) && *code > 0;
}

bool value_choice(const char *word, const char *choices, int *position)
{
    for (*position = 0;; ++*position) {
        size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncasecmp(word, choices, length) == 0)
            return true;
        if (!choices[length])
            return false;
        choices += length + 1;
    }
}
