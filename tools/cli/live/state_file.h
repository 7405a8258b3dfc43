/* The file of --state: locking it, resuming from it and saving it. */
#ifndef CLI_STATE_FILE_H
#define CLI_STATE_FILE_H

#include "io/input.h"

#include <limits.h>

typedef struct {
    const char *path; /* NULL: the run keeps no state */
    char lock_path[PATH_MAX + sizeof ".lock"];
    int lock;
    bool is_locked, exists;
    uint64_t curves, open_tracks; /* what the file holds */
} state_file;

/* Fails if another run has the file, or if it could not be saved. Unlock it in any case. */
hm_status state_lock(state_file *state, const char *path, hm_error *err);
void state_unlock(state_file *state);

/* Feeds the file to `reader`, if there is one. */
hm_status state_resume(state_file *state, hm_reader *reader, hm_error *err);

/* Tells the reader of a file that it is about to read, and finds if that is counted already. */
hm_status state_recall(hm_reader *reader, const input *source, bool *is_counted, hm_error *err);

/* Replaces the file atomically and durably. */
hm_status state_save(state_file *state, const hm_checkpoint *checkpoint,
                     const hm_clusterer *clusterer, uint64_t open_tracks, hm_error *err);

/* Adds to a failure's message what the file holds. */
void state_add_assurance(const state_file *state, hm_error *err);

#endif
