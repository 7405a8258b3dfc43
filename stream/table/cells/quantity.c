#include "stream/table/cells/quantity.h"

#include "core/base/array.h"
#include "stream/text/number.h"

enum { LONGEST = 128, GROUP_DIGITS = 3, FULL_TURN = 360 };

/* The plain spelling of a cell has * for a degree sign. */
static const struct {
    const char *written;
    char plain;
} SIGNS[] = {{"\xc2\xb0", '*'},
             {"\xc2\xba", '*'},
             {"\xcb\x9a", '*'},
             {"deg", '*'},
             {"\xe2\x88\x92", '-'},
             {"\xe2\x80\x93", '-'},
             {"\xe2\x80\xb2", '\''},
             {"\xe2\x80\x99", '\''},
             {"\xe2\x80\xb3", '"'},
             {"\xe2\x80\x9d", '"'},
             {"''", '"'},
             {"\xc2\xa0", ' '},
             {"\xe2\x80\xaf", ' '},
             {"\xe2\x80\x89", ' '},
             {"*", '?'}};

static bool normalise(hm_text cell, char plain[LONGEST], hm_text *out)
{
    size_t size = 0;
    for (const char *at = cell.data, *end = at + cell.size; at < end; size++) {
        if (size == LONGEST)
            return false;
        plain[size] = *at;
        size_t width = 1;
        for (size_t i = 0; i < HM_COUNT_OF(SIGNS) && !hm_is_digit(*at); i++)
            if (hm_lower(*at) == SIGNS[i].written[0] &&
                hm_text_starts_like(hm_text_between(at, end), hm_text_of(SIGNS[i].written))) {
                plain[size] = SIGNS[i].plain;
                width = strlen(SIGNS[i].written);
            }
        at += width;
    }
    *out = hm_cell_unpad((hm_text){plain, size});
    return true;
}

/* Takes one of `choices` from the front or the back, and returns it; else 0. */
static char take(hm_text *text, const char *choices, bool from_back)
{
    if (text->size == 0)
        return 0;
    char c = text->data[from_back ? text->size - 1 : 0];
    if (c == '\0' || !strchr(choices, c))
        return 0;
    *text = hm_cell_unpad((hm_text){text->data + !from_back, text->size - 1});
    return c;
}

static size_t count_digits(hm_text text, size_t from)
{
    size_t count = 0;
    while (from + count < text.size && hm_is_digit(text.data[from + count]))
        count++;
    return count;
}

/* Takes an unsigned number from the front, whose thousands may be grouped. */
static bool take_number(hm_text *text, char mark, double *value)
{
    char joined[LONGEST];
    size_t at = count_digits(*text, 0), size = at;
    if (text->size == 0 || (at == 0 && text->data[0] != mark))
        return false;
    memcpy(joined, text->data, at);
    if (at > 0 && at <= GROUP_DIGITS && at < text->size && text->data[0] != '0') {
        char group = text->data[at];
        while (group && group != mark && strchr(".,' ", group) && at < text->size &&
               text->data[at] == group && count_digits(*text, at + 1) == GROUP_DIGITS) {
            memcpy(joined + size, text->data + at + 1, GROUP_DIGITS);
            size += GROUP_DIGITS;
            at += GROUP_DIGITS + 1;
        }
    }
    memcpy(joined + size, text->data + at, text->size - at);
    const char *end = joined + size + text->size - at;
    const char *stop = hm_number_scan(joined, end, mark, value);
    if (!stop)
        return false;
    size_t left = (size_t)(end - stop);
    *text = hm_cell_unpad((hm_text){text->data + text->size - left, left});
    return true;
}

/* Adds the minutes and seconds of arc that follow whole degrees. */
static bool take_minutes_and_seconds(hm_text *text, char mark, double *degrees)
{
    double minutes, seconds = 0;
    if (*degrees != floor(*degrees) || !take_number(text, mark, &minutes) || minutes >= 60 ||
        take(text, "\"", false))
        return false;
    take(text, "':", false);
    if (text->size && (!take_number(text, mark, &seconds) || seconds > 60))
        return false;
    take(text, "\"", false);
    *degrees = (*degrees * 3600 + minutes * 60 + seconds) / 3600;
    return true;
}

/* A quick way out for most text. */
static bool starts_with_word(hm_text cell)
{
    return cell.size == 0 ||
           (cell.size > 1 && hm_is_letter(cell.data[0]) && hm_is_letter(cell.data[1]));
}

bool hm_quantity_read(hm_text cell, char decimal_mark, hm_quantity *out)
{
    static const char HEMISPHERES[] = "NSEWnsew";
    char plain[LONGEST];
    hm_text text;
    if (starts_with_word(cell) || !normalise(hm_cell_trim(cell), plain, &text))
        return false;
    char hemisphere = take(&text, HEMISPHERES, true);
    if (!hemisphere)
        hemisphere = take(&text, HEMISPHERES, false);
    char sign = take(&text, "+-", false);
    if ((hemisphere && sign) || !take_number(&text, decimal_mark, &out->value))
        return false;
    out->hemisphere = (char)(hemisphere >= 'a' ? hemisphere - 'a' + 'A' : hemisphere);
    out->is_angle = take(&text, hemisphere ? "*:" : "*", false) || hemisphere;
    if (out->is_angle && text.size && !take_minutes_and_seconds(&text, decimal_mark, &out->value))
        return false;
    if (sign == '-' || out->hemisphere == 'S' || out->hemisphere == 'W')
        out->value = -out->value;
    return text.size == 0;
}

bool hm_quantity_guess(hm_text cell, hm_quantity *out)
{
    return hm_quantity_read(cell, '.', out) || hm_quantity_read(cell, ',', out);
}

char hm_quantity_needs(hm_text cell, bool in_degrees, bool *ambiguous)
{
    hm_quantity by_point, by_comma;
    bool point = hm_quantity_read(cell, '.', &by_point);
    bool comma = hm_quantity_read(cell, ',', &by_comma);
    *ambiguous = point && comma && by_point.value != by_comma.value;
    if (*ambiguous && (in_degrees || by_point.is_angle)) {
        point = fabs(by_point.value) <= FULL_TURN;
        comma = fabs(by_comma.value) <= FULL_TURN;
        *ambiguous = point == comma;
    }
    return (char)(point == comma ? 0 : point ? '.' : ',');
}

double hm_cell_number(hm_text cell)
{
    hm_quantity number;
    const char *end = cell.data + cell.size;
    const char *stop = hm_number_scan(cell.data, end, '.', &number.value);
    if (stop == end)
        return number.value;
    bool is_date = stop && (*stop == '-' || *stop == '/');
    return !is_date && hm_quantity_guess(cell, &number) ? number.value : NAN;
}
