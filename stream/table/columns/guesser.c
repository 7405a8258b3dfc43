#include "stream/table/columns/guesser.h"

#include "stream/table/columns/names.h"

bool hm_guess_is_taken(const hm_guess *guess, size_t column)
{
    for (int role = 0; role < HM_ROLES; role++)
        if (guess->layout.columns[role] == column)
            return true;
    return false;
}

size_t hm_guess_find(const hm_guess *guess, const char *words)
{
    size_t best = HM_NO_COLUMN;
    int best_rank = 0;
    for (size_t i = 0; i < guess->names.count; i++) {
        hm_name_key key = hm_name_key_of(guess->names.cells[i]);
        int rank = hm_name_key_rank(&key, words);
        if (rank && (!best_rank || rank < best_rank) && !hm_guess_is_taken(guess, i)) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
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
