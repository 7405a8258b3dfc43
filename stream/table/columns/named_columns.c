/* Finds the columns that the options name. */
#include "stream/table/columns/guesser.h"

#include <stdio.h>

static const char *const OPTION_KEYS[HM_NAMED_ROLES] = {
    [HM_ROLE_ID] = "`id`",      [HM_ROLE_X] = "`x`",           [HM_ROLE_Y] = "`y`",
    [HM_ROLE_TIME] = "`time`",  [HM_ROLE_WEIGHT] = "`weight`", [HM_ROLE_GEOMETRY] = "`geometry`",
    [HM_ROLE_X2] = "`x2`",      [HM_ROLE_Y2] = "`y2`",         [HM_ROLE_SPLIT] = "`split_on`",
    [HM_ROLE_VALID] = "`valid`"};

static size_t find_column(const hm_guess *guess, hm_text wanted)
{
    size_t column = hm_column_find(guess->names, wanted), number = 0;
    if (column != HM_NO_COLUMN)
        return column;
    for (size_t i = 0; i < wanted.size; i++) {
        if (!hm_is_digit(wanted.data[i]) || number > HM_MAX_COLUMNS)
            return HM_NO_COLUMN;
        number = number * 10 + hm_digit_value(wanted.data[i]);
    }
    bool exists = number >= 1 && number <= hm_max_size(guess->names.count, guess->first.count);
    return exists ? number - 1 : HM_NO_COLUMN;
}

/* An id or a time may be two columns, as in date+time. */
static bool take_two_columns(hm_guess *guess, hm_role role, hm_text wanted)
{
    const char *plus = memchr(wanted.data, '+', wanted.size);
    if (!plus || (role != HM_ROLE_ID && role != HM_ROLE_TIME))
        return false;
    size_t first = find_column(guess, hm_text_between(wanted.data, plus));
    size_t second = find_column(guess, hm_text_between(plus + 1, wanted.data + wanted.size));
    guess->layout.columns[role == HM_ROLE_ID ? HM_ROLE_ID : HM_ROLE_DATE] = first;
    guess->layout.columns[role == HM_ROLE_ID ? HM_ROLE_ID_PART : HM_ROLE_TIME] = second;
    return first != HM_NO_COLUMN && second != HM_NO_COLUMN;
}

hm_status hm_guess_follow_options(hm_guess *guess, hm_error *err)
{
    for (hm_role role = 0; role < HM_NAMED_ROLES; role++) {
        const char *option = guess->options->columns[role];
        if (!option || strcmp(option, "none") == 0)
            continue;
        hm_text wanted = hm_text_of(option);
        guess->layout.columns[role] = find_column(guess, wanted);
        if (hm_layout_has(&guess->layout, role) || take_two_columns(guess, role, wanted))
            continue;
        char cause[2 * sizeof(hm_excerpt)];
        (void)snprintf(cause, sizeof cause, "%s names \"%s\", but there is no such column",
                       OPTION_KEYS[role], hm_cell_excerpt(wanted).text);
        return hm_guess_fail(guess, cause, err);
    }
    return HM_OK;
}
