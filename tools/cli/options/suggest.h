/* Finding the name that a misspelt word was meant to be. */
#ifndef CLI_SUGGEST_H
#define CLI_SUGGEST_H

#include "base/text.h"

typedef struct {
    text word;
    const char *best; /* NULL while no name is near enough */
    size_t best_edits;
} suggestion;

/* Starts from the name that `word` means in other programs, if there is one. */
suggestion suggestion_for(text word);

void suggestion_consider(suggestion *guess, const char *name);

#endif
