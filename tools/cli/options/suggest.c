#include "options/suggest.h"

#include "base/failure.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_WORD = 32, LETTERS_PER_EDIT = 3, SHORTEST_PART = 3 };

static const struct {
    const char *word, *name;
} SYNONYMS[] = {
    {"--k", "-k"},           {"--clusters", "-k"},      {"--n-clusters", "-k"},
    {"--format", "--to"},    {"--lon", "--x"},          {"--lat", "--y"},
    {"--longitude", "--x"},  {"--latitude", "--y"},     {"--jobs", "--threads"},
    {"-j", "--threads"},     {"--sep", "--delimiter"},  {"--separator", "--delimiter"},
    {"--svg", "--plot"},     {"--epsg", "--crs"},       {"--timeout", "--time-limit"},
    {"--curves", "--count"}, {"--degrees", "--lonlat"}, {"--latlon", "--lonlat"},
    {"fit", "cluster"},      {"predict", "assign"},     {"label", "assign"},
    {"convert", "encode"},
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t count_edits(text a, text b)
{
    size_t edits[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                             edits[i - 1][j - 1] + !alike(a.bytes[i - 1], b.bytes[j - 1]));
            if (i > 1 && j > 1 && alike(a.bytes[i - 1], b.bytes[j - 2]) &&
                alike(a.bytes[i - 2], b.bytes[j - 1]))
                best = least(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    }
    return edits[a.size][b.size];
}

static text without_dashes(text word)
{
    while (word.size > 0 && word.bytes[0] == '-')
        word = (text){word.bytes + 1, word.size - 1};
    return word;
}

suggestion suggestion_for(text word)
{
    suggestion guess = {.word = word, .best_edits = SIZE_MAX};
    for (size_t i = 0; i < LENGTH_OF(SYNONYMS); i++)
        if (text_equals(word, SYNONYMS[i].word))
            guess.word = text_from(SYNONYMS[i].name);
    return guess;
}

void suggestion_consider(suggestion *guess, const char *name)
{
    text word = without_dashes(guess->word);
    text candidate = without_dashes(text_from(name));
    if (word.size > LONGEST_WORD || candidate.size > LONGEST_WORD)
        return;
    size_t edits = count_edits(word, candidate);
    bool is_part = word.size >= SHORTEST_PART &&
                   memmem(candidate.bytes, candidate.size, word.bytes, word.size);
    if ((is_part || edits <= word.size / LETTERS_PER_EDIT) && edits < guess->best_edits) {
        guess->best = name;
        guess->best_edits = edits;
    }
}
