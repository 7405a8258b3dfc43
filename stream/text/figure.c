#include "hausmeans/figure.h"

#include "core/base/array.h"
#include "stream/text/printer.h"

#include <inttypes.h>
#include <stdio.h>

enum { THOUSAND = 1000, MINUTE = 60, HOUR = 3600 };
/* Three significant digits would round anything larger to 1e+03. */
static const double MOST_OF_THREE_DIGITS = 999.5;
static const double MOST_IN_FULL = 1e9;

hm_figure hm_figure_count(uint64_t count)
{
    char digits[HM_NUMBER_SIZE];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    hm_figure shown = {""};
    char *next = shown.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *next++ = ',';
        *next++ = digits[i];
    }
    return shown;
}

static hm_figure with_unit(hm_figure number, const char *unit, const char *ending)
{
    hm_figure shown;
    hm_format_text(shown.text, sizeof shown.text, "%.26s %.18s%.2s", number.text, unit, ending);
    return shown;
}

hm_figure hm_figure_counted(uint64_t count, const char *noun)
{
    return with_unit(hm_figure_count(count), noun, count == 1 ? "" : "s");
}

hm_figure hm_figure_amount(double value)
{
    if (value >= MOST_OF_THREE_DIGITS && value < MOST_IN_FULL)
        return hm_figure_count((uint64_t)round(value));
    hm_figure shown;
    hm_format_text(shown.text, sizeof shown.text, value < MOST_IN_FULL ? "%.3g" : "%.4g", value);
    return shown;
}

hm_figure hm_figure_distance(double length, hm_units units)
{
    if (units == HM_PLANAR)
        return hm_figure_amount(length);
    if (length < MOST_OF_THREE_DIGITS)
        return with_unit(hm_figure_amount(length), "m", "");
    return with_unit(hm_figure_amount(length / THOUSAND), "km", "");
}

hm_figure hm_figure_percent(double share)
{
    hm_figure shown;
    double percent = 100 * share;
    hm_format_text(shown.text, sizeof shown.text,
                   percent > 0 && percent < 0.1 ? "%.1g%%" : "%.1f%%", percent);
    return shown;
}

hm_figure hm_figure_bytes(double bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= MOST_OF_THREE_DIGITS && unit + 1 < HM_COUNT_OF(units); unit++)
        bytes /= THOUSAND;
    return with_unit(hm_figure_amount(bytes), units[unit], "");
}

hm_figure hm_figure_duration(double seconds)
{
    hm_figure shown;
    double whole = ceil(seconds);
    if (whole < MINUTE)
        hm_format_text(shown.text, sizeof shown.text, "%.0f s", whole);
    else if (whole < HOUR)
        hm_format_text(shown.text, sizeof shown.text, "%.0f min %.0f s", floor(whole / MINUTE),
                       fmod(whole, MINUTE));
    else
        hm_format_text(shown.text, sizeof shown.text, "%.9g h %.0f min", floor(whole / HOUR),
                       floor(fmod(whole, HOUR) / MINUTE));
    return shown;
}
