/* Where an output's bytes go, and how a file takes the place of an old one in a single step. */
#ifndef CLI_DESTINATION_H
#define CLI_DESTINATION_H

#include "base/failure.h"

typedef struct {
    int descriptor;
    const char *name; /* for messages; of a scratch file, its folder */
    bool is_pipe, is_terminal, is_scratch;
    char *target; /* the file to replace; NULL if the bytes go straight to their place */
    char *draft;  /* the name that the new file has until then; NULL while it has none */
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
