#include "stream/table/rows/zones.h"

/* A zone is kept as its number, with the letter that follows it above these bits. */
enum { NUMBER_BITS = 32, UTM_ZONES = 60 };

static const uint64_t NUMBER_MASK = ((uint64_t)1 << NUMBER_BITS) - 1;

/* From 32, 32N, 32 U, UTM32T or EPSG:32632. 0 if it has no number. */
static uint64_t read_zone(hm_text cell)
{
    const char *at = cell.data, *end = at + cell.size;
    uint64_t number = 0;
    while (at < end && !hm_is_digit(*at))
        at++;
    for (; at < end && hm_is_digit(*at); at++)
        number = (number * 10 + hm_digit_value(*at)) & NUMBER_MASK;
    at += at < end && *at == ' ';
    uint64_t letter = at < end && hm_is_letter(*at) ? (unsigned char)hm_lower(*at) : 0;
    return number ? letter << NUMBER_BITS | number : 0;
}

/* The letter is a band of latitude, south of the equator before N, or else N or S for a hemisphere.
 * Bands of one zone and hemisphere share a plane. */
static bool share_plane(uint64_t one, uint64_t other)
{
    uint64_t a = one >> NUMBER_BITS, b = other >> NUMBER_BITS;
    if ((one & NUMBER_MASK) != (other & NUMBER_MASK))
        return false;
    return !a || !b ||
           ((a < 'n') == (b < 'n') && !(a == 'n' && b == 's') && !(a == 's' && b == 'n'));
}

hm_status hm_zone_check(hm_intake *intake, const hm_layout *layout, const char *label, hm_text cell,
                        uint64_t line, hm_error *err)
{
    uint64_t zone = read_zone(cell), *first = hm_intake_table_zone(intake);
    bool is_utm = (zone & NUMBER_MASK) <= UTM_ZONES;
    if (zone == 0 || is_utm != layout->zone_is_utm)
        return HM_OK;
    if (*first == 0 || is_utm != ((*first & NUMBER_MASK) <= UTM_ZONES))
        *first = zone;
    if (share_plane(*first, zone))
        return HM_OK;
    char letter[2] = {(char)(*first >> NUMBER_BITS ? (*first >> NUMBER_BITS) - 'a' + 'A' : 0), 0};
    hm_error cause;
    hm_error_set(&cause, HM_ERR_DATA,
                 "%s is \"%s\" after %u%s, and coordinates of two %s are not in one plane; convert "
                 "them to degrees or to one %s",
                 label, hm_cell_excerpt(cell).text, (unsigned)(*first & NUMBER_MASK), letter,
                 is_utm ? "UTM zones" : "reference systems", is_utm ? "zone" : "system");
    if (layout->zone_is_certain && !hm_intake_options(intake)->force_units)
        return hm_intake_fail(intake, line, err, "%s", cause.message);
    hm_intake_note(intake, true, "on line %llu, %s", (unsigned long long)line, cause.message);
    return HM_OK;
}
