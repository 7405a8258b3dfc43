#include "stream/table/columns/guesser.h"

#include <stdio.h>

bool hm_guess_is_taken(const hm_guess *guess, size_t column)
{
    for (int role = 0; role < HM_ROLES; role++)
        if (guess->layout.columns[role] == column && role != HM_ROLE_SPLIT)
            return true;
    return false;
}

hm_name_key hm_guess_key(const hm_guess *guess, size_t column)
{
    return column < hm_min_size(guess->names.count, HM_COUNT_OF(guess->keys))
               ? guess->keys[column]
               : hm_name_key_of(hm_row_cell(guess->names, column));
}

bool hm_guess_is_named(const hm_guess *guess, size_t column, const char *words)
{
    hm_name_key key = hm_guess_key(guess, column);
    return hm_name_key_rank(&key, words);
}

size_t hm_guess_find(const hm_guess *guess, const char *words)
{
    size_t best = HM_NO_COLUMN;
    int best_rank = 0;
    for (size_t i = 0; i < guess->names.count; i++) {
        hm_name_key key = hm_guess_key(guess, i);
        int rank = hm_name_key_rank(&key, words);
        if (rank && (!best_rank || rank < best_rank) && !hm_guess_is_taken(guess, i)) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

hm_text hm_guess_value(const hm_guess *guess, size_t column)
{
    for (size_t i = 0; i < guess->sample->row_count && column != HM_NO_COLUMN; i++)
        if (!hm_cell_is_missing(hm_row_cell(guess->sample->rows[i], column)))
            return hm_row_cell(guess->sample->rows[i], column);
    return hm_text_of("");
}

bool hm_guess_varies(const hm_guess *guess, size_t column)
{
    hm_text first = hm_guess_value(guess, column);
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_text cell = hm_row_cell(guess->sample->rows[i], column);
        if (!hm_text_equals(cell, first) && !hm_cell_is_missing(cell))
            return true;
    }
    return false;
}

hm_column_profile hm_guess_profile(const hm_guess *guess, size_t column)
{
    hm_column_profile found = {.least = INFINITY, .most = -INFINITY, .rises = true};
    for (size_t i = 0; i < guess->sample->row_count && column != HM_NO_COLUMN; i++) {
        hm_text cell = hm_row_cell(guess->sample->rows[i], column);
        double number = hm_cell_number(cell);
        if (isnan(number) && hm_cell_is_missing(cell))
            continue;
        found.values++;
        found.numbers += isnan(number) ? 0 : 1;
        found.whole_numbers += number == floor(number);
        if (!(fabs(number) > 1) && hm_cell_truth(cell) != HM_TRUTH_UNKNOWN)
            found.truth_values++;
        found.rises &= number > found.most;
        found.least = fmin(found.least, number);
        found.most = fmax(found.most, number);
    }
    return found;
}

hm_status hm_guess_fail(const hm_guess *guess, const char *cause, hm_error *err)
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

hm_status hm_guess_undecided(const hm_guess *guess, size_t one, size_t other, const char *what,
                             const char *options, hm_error *err)
{
    return hm_intake_fail(guess->intake, guess->sample->line, err,
                          "either \"%s\" (column %zu) or \"%s\" (column %zu) could hold %s; choose "
                          "with %s",
                          hm_column_label(guess->names, one).text, one + 1,
                          hm_column_label(guess->names, other).text, other + 1, what, options);
}
