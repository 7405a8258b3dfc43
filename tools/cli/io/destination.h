/* Where an output's bytes go, and how a file takes the place of an old one in a single step. */
#ifndef CLI_DESTINATION_H
#define CLI_DESTINATION_H

#include "base/failure.h"

#include <limits.h>

/* It allocates nothing, so that a run cannot fail for memory between two replacements. It must stay
 * in place while it is open. */
typedef struct {
    int descriptor;
    const char *name; /* for messages; of a scratch file, its folder */
    bool is_pipe, is_terminal, is_scratch;
    bool replaces;            /* else the bytes go straight to their place */
    char target[PATH_MAX];    /* the file to replace */
    char temporary[PATH_MAX]; /* the new file's name until then; empty while it has none
                               */
} destination;

/* See output_open and output_open_scratch. A failure leaves nothing to close. */
hm_status destination_open(const char *path, destination *to, hm_error *err);
hm_status destination_open_scratch(destination *to, hm_error *err);

hm_status destination_commit(destination *to, bool durable, hm_error *err);

/* Describes the errno `cause`. A reader that has closed its pipe, as head(1) does, wants to hear
 * no more, so that message is empty. */
hm_status destination_fail(const destination *to, int cause, hm_error *err);

void destination_close(destination *to);

#endif
