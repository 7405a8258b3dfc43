#include "stream/table/columns/guess.h"

#include "core/base/array.h"
#include "stream/table/columns/guesser.h"
#include "stream/table/columns/names.h"

#include <stdio.h>

static const char *const OPTION_KEYS[HM_NAMED_ROLES] = {
    [HM_ROLE_ID] = "`id`",     [HM_ROLE_X] = "`x`",           [HM_ROLE_Y] = "`y`",
    [HM_ROLE_TIME] = "`time`", [HM_ROLE_WEIGHT] = "`weight`", [HM_ROLE_GEOMETRY] = "`geometry`",
    [HM_ROLE_X2] = "`x2`",     [HM_ROLE_Y2] = "`y2`"};

/* By its exact name, or else by a name that differs only in case, punctuation or path. */
static size_t find_name(hm_row names, hm_text wanted)
{
    for (size_t i = 0; i < names.count; i++) {
        hm_text name = hm_cell_trim(names.cells[i]);
        if (name.size == wanted.size && memcmp(name.data, wanted.data, name.size) == 0)
            return i;
    }
    hm_name_key key = hm_name_key_of(wanted);
    char word[sizeof key.text + 1] = {0};
    memcpy(word, key.text, key.size);
    size_t found = HM_NO_COLUMN, matches = 0;
    for (size_t i = 0; i < names.count; i++) {
        hm_name_key name = hm_name_key_of(names.cells[i]);
        if (hm_name_key_rank(&name, word) && (!key.unit[0] || strcmp(key.unit, name.unit) == 0)) {
            found = i;
            matches++;
        }
    }
    return matches == 1 ? found : HM_NO_COLUMN;
}

static size_t find_column(const hm_guess *guess, hm_text wanted)
{
    size_t column = find_name(guess->names, wanted), number = 0;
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

/* Fails with `cause` and the names that there are. */
static hm_status fail_listing(const hm_guess *guess, const char *cause, hm_error *err)
{
    enum { LIST_SIZE = 400 };
    if (guess->names.count == 0)
        return hm_intake_fail(guess->intake, guess->sample->line, err,
                              "%s; the table has no header, so its columns go by number, 1 to %zu",
                              cause, guess->first.count);
    char list[LIST_SIZE + 2 * sizeof(hm_excerpt)];
    size_t size = 0, listed = 0;
    for (; listed < guess->names.count && size < LIST_SIZE; listed++)
        size += (size_t)snprintf(list + size, sizeof list - size, "%s%s", listed ? ", " : "",
                                 hm_column_label(guess->names, listed).text);
    return hm_intake_fail(guess->intake, guess->sample->line, err, "%s; the columns are %s%s",
                          cause, list, listed < guess->names.count ? " and more" : "");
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

static hm_status follow_options(hm_guess *guess, hm_error *err)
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
        return fail_listing(guess, cause, err);
    }
    return HM_OK;
}

static hm_status check_shape(const hm_guess *guess, hm_error *err)
{
    const hm_layout *layout = &guess->layout;
    bool has_x = hm_layout_has(layout, HM_ROLE_X), has_y = hm_layout_has(layout, HM_ROLE_Y);
    if (hm_layout_has(layout, HM_ROLE_GEOMETRY) && (has_x || has_y))
        return fail_listing(guess, "give either `geometry`, or `x` and `y`", err);
    if (!hm_layout_has(layout, HM_ROLE_GEOMETRY) && !(has_x && has_y))
        return fail_listing(
            guess, "found no coordinates: name them with `x` and `y`, or with `geometry`", err);
    if (has_x && layout->columns[HM_ROLE_X] == layout->columns[HM_ROLE_Y])
        return fail_listing(guess, "`x` and `y` are the same column", err);
    if (hm_layout_has(layout, HM_ROLE_X2) != hm_layout_has(layout, HM_ROLE_Y2))
        return fail_listing(guess, "the far end of a segment needs both `x2` and `y2`", err);
    return HM_OK;
}

static void guess_weight(hm_guess *guess)
{
    for (size_t i = 0; i < guess->names.count && hm_guess_is_unfilled(guess, HM_ROLE_WEIGHT); i++) {
        hm_name_key key = hm_name_key_of(guess->names.cells[i]);
        if (hm_text_is_like(hm_name_key_text(&key), "weight") && !hm_guess_is_taken(guess, i))
            guess->layout.columns[HM_ROLE_WEIGHT] = i;
    }
}

/* Hemispheres in the columns that follow the coordinates, as GPS loggers write them. */
static void guess_hemispheres(hm_guess *guess)
{
    size_t *columns = guess->layout.columns;
    if (hm_layout_has(&guess->layout, HM_ROLE_X) && guess->layout.has_points &&
        hm_text_rank(hm_row_cell(guess->first, columns[HM_ROLE_X] + 1), "e w") &&
        hm_text_rank(hm_row_cell(guess->first, columns[HM_ROLE_Y] + 1), "n s")) {
        columns[HM_ROLE_X_HEMISPHERE] = columns[HM_ROLE_X] + 1;
        columns[HM_ROLE_Y_HEMISPHERE] = columns[HM_ROLE_Y] + 1;
    }
}

/* A weight marks a table of whole curves, of which the first happens to be a point. */
static bool rows_are_points(const hm_guess *guess)
{
    if (hm_layout_has(&guess->layout, HM_ROLE_GEOMETRY))
        return hm_cell_is_point(hm_guess_cell(guess, HM_ROLE_GEOMETRY)) &&
               !hm_layout_has(&guess->layout, HM_ROLE_WEIGHT);
    return !hm_layout_has(&guess->layout, HM_ROLE_X2);
}

hm_status hm_layout_guess(hm_intake *intake, const hm_table_start *sample, hm_layout *out,
                          hm_error *err)
{
    hm_guess guess = {intake,    hm_intake_options(intake), sample, sample->names,
                      {NULL, 0}, {.units = HM_PLANAR}};
    if (sample->row_count)
        guess.first = sample->rows[0];
    for (int role = 0; role < HM_ROLES; role++)
        guess.layout.columns[role] = HM_NO_COLUMN;
    HM_TRY(follow_options(&guess, err));
    HM_TRY(sample->names.count ? hm_guess_shape(&guess, err) : hm_guess_headerless(&guess, err));
    HM_TRY(check_shape(&guess, err));
    guess_weight(&guess);
    guess.layout.has_points = rows_are_points(&guess);
    guess_hemispheres(&guess);
    if (sample->names.count) {
        HM_TRY(hm_guess_time(&guess, err));
        HM_TRY(hm_guess_id(&guess, err));
    }
    *out = guess.layout;
    return HM_OK;
}

size_t hm_header_coordinate_column(const hm_reader_options *options, hm_row names)
{
    static const hm_role SHAPES[] = {HM_ROLE_GEOMETRY, HM_ROLE_X, HM_ROLE_Y};
    size_t column = HM_NO_COLUMN;
    for (size_t i = 0; i < HM_COUNT_OF(SHAPES) && column == HM_NO_COLUMN; i++) {
        const char *option = options->columns[SHAPES[i]];
        if (option && !hm_cell_is_integer(hm_text_of(option)) && strcmp(option, "none") != 0)
            column = find_name(names, hm_text_of(option));
    }
    if (column == HM_NO_COLUMN)
        column = hm_guess_any_pair(names);
    for (size_t i = 0; i < names.count && column == HM_NO_COLUMN; i++)
        if (hm_name_is_geometry(names.cells[i]) && !hm_cell_is_geometry(names.cells[i]))
            column = i;
    return column;
}
