#include "base/figures.h"

#include "base/failure.h"

#include <inttypes.h>
#include <math.h>

enum { THOUSAND = 1000, MINUTE = 60, HOUR = 3600 };
/* Three significant digits would round anything larger to 1e+03. */
static const double MOST_OF_THREE_DIGITS = 999.5;
static const double MOST_IN_FULL = 1e9;

figure figure_count(uint64_t count)
{
    char digits[HM_NUMBER_SIZE];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    figure shown = {""};
    char *next = shown.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *next++ = ',';
        *next++ = digits[i];
    }
    return shown;
}

static figure with_unit(figure number, const char *unit, const char *ending)
{
    figure shown;
    snprintf(shown.text, sizeof shown.text, "%.26s %.18s%.2s", number.text, unit, ending);
    return shown;
}

figure figure_counted(uint64_t count, const char *noun)
{
    return with_unit(figure_count(count), noun, count == 1 ? "" : "s");
}

figure figure_amount(double value)
{
    if (value >= MOST_OF_THREE_DIGITS && value < MOST_IN_FULL)
        return figure_count((uint64_t)round(value));
    figure shown;
    snprintf(shown.text, sizeof shown.text, value < MOST_IN_FULL ? "%.3g" : "%.4g", value);
    return shown;
}

figure figure_distance(double length, hm_units units)
{
    if (units == HM_PLANAR)
        return figure_amount(length);
    if (length < MOST_OF_THREE_DIGITS)
        return with_unit(figure_amount(length), "m", "");
    return with_unit(figure_amount(length / THOUSAND), "km", "");
}

figure figure_percent(double share)
{
    figure shown;
    double percent = 100 * share;
    snprintf(shown.text, sizeof shown.text, percent > 0 && percent < 0.1 ? "%.1g%%" : "%.1f%%",
             percent);
    return shown;
}

figure figure_bytes(double bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= MOST_OF_THREE_DIGITS && unit + 1 < LENGTH_OF(units); unit++)
        bytes /= THOUSAND;
    return with_unit(figure_amount(bytes), units[unit], "");
}

figure figure_duration(double seconds)
{
    figure shown;
    double whole = ceil(seconds);
    if (whole < MINUTE)
        snprintf(shown.text, sizeof shown.text, "%.0f s", whole);
    else if (whole < HOUR)
        snprintf(shown.text, sizeof shown.text, "%.0f min %.0f s", floor(whole / MINUTE),
                 fmod(whole, MINUTE));
    else
        snprintf(shown.text, sizeof shown.text, "%.9g h %.0f min", floor(whole / HOUR),
                 floor(fmod(whole, HOUR) / MINUTE));
    return shown;
}
