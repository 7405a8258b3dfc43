#include "stream/table/rows/time_parts.h"

#include "stream/table/rows/times.h"
#include "stream/text/calendar.h"

hm_cell_outcome hm_time_parts_read(const hm_text *cells, double *seconds, hm_error *err)
{
    enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, PARTS };
    static const double LIMITS[PARTS] = {10000, 13, 32, 25, 60, 61};
    const hm_text *parts = cells + HM_ROLE_YEAR;
    double values[PARTS] = {0};
    *seconds = NAN;
    if (hm_cell_is_missing(parts[YEAR]))
        return HM_CELL_READ;
    bool valid = true;
    for (int i = 0; i < PARTS; i++)
        valid = valid && (parts[i].size == 0 || hm_times_scan_count(parts[i], &values[i])) &&
                values[i] >= 0 && values[i] < LIMITS[i];
    int days;
    if (!valid || !hm_calendar_days((unsigned)values[YEAR], (unsigned)values[MONTH],
                                    (unsigned)values[DAY], &days))
        return hm_cell_fail(err, HM_CELL_BAD,
                            "the columns of year, month, day and so on give no valid time "
                            "(`time` names another column, or none)");
    *seconds = (double)days * HM_SECONDS_A_DAY + values[HOUR] * 3600 + values[MINUTE] * 60 +
               values[SECOND];
    return HM_CELL_READ;
}

hm_cell_outcome hm_clock_parts_read(const hm_text *cells, double *seconds, hm_error *err)
{
    static const double LIMITS[] = {24, 59.999, 60.999}, SECONDS[] = {3600, 60, 1};
    *seconds = hm_cell_is_missing(cells[HM_ROLE_HOUR]) ? NAN : 0;
    for (size_t i = 0; i < HM_COUNT_OF(LIMITS) && !isnan(*seconds); i++) {
        hm_text cell = cells[HM_ROLE_HOUR + i];
        double value = 0;
        if (cell.size && (!hm_times_scan_count(cell, &value) || value < 0 || value > LIMITS[i]))
            return hm_cell_fail(err, HM_CELL_BAD,
                                "\"%s\" is no valid %s (`time` names another column, or none)",
                                hm_cell_excerpt(cell).text,
                                i == 0   ? "hour"
                                : i == 1 ? "minute"
                                         : "second");
        *seconds += value * SECONDS[i];
    }
    return HM_CELL_READ;
}
