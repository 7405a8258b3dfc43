#include "live/state_file.h"

#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_SIZE = 1 << 16, LOCK_MODE = 0666, MOST_LINKS = 40 };

static bool is_still_at(int descriptor, const char *path)
{
    struct stat opened;
    struct stat named;
    return fstat(descriptor, &opened) == 0 && stat(path, &named) == 0 &&
           opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

/* The state itself is replaced at each save, so the lock is on a file beside it. The run before
 * may remove that file between its opening and its locking here. */
static hm_status take_lock(state_file *state, hm_error *err)
{
    while (!state->is_locked) {
        state->lock = open(state->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, LOCK_MODE);
        if (state->lock < 0)
            return FAIL(err, HM_ERR_IO, "cannot lock the state %s: %s", state->path,
                        strerror(errno));
        int cause = flock(state->lock, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
        state->is_locked = cause == 0 && is_still_at(state->lock, state->lock_path);
        if (!state->is_locked)
            close(state->lock);
        if (cause != 0)
            return FAIL(err, HM_ERR_IO, "cannot lock the state %s: %s", state->path,
                        cause == EWOULDBLOCK ? "it is in use by another run" : strerror(cause));
    }
    return HM_OK;
}

/* Where a save will go. Unlike realpath, this follows a link to a file that does not exist yet. */
static void follow_links(const char *path, char target[PATH_MAX])
{
    snprintf(target, PATH_MAX, "%s", path);
    char next[PATH_MAX];
    ssize_t size;
    for (int i = 0; i < MOST_LINKS && (size = readlink(target, next, sizeof next)) > 0; i++) {
        const char *slash = strrchr(target, '/');
        size_t kept = next[0] == '/' || !slash ? 0 : (size_t)(slash + 1 - target);
        snprintf(target + kept, PATH_MAX - kept, "%.*s", (int)size, next);
    }
}

hm_status state_lock(state_file *state, const char *path, hm_error *err)
{
    *state = (state_file){.path = path};
    if (!path)
        return HM_OK;
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return FAIL(err, HM_ERR_ARGUMENT, "--state needs a regular file, and %s is none", path);
    TRY(output_try(path, err));
    char target[PATH_MAX];
    follow_links(path, target);
    snprintf(state->lock_path, sizeof state->lock_path, "%s.lock", target);
    return take_lock(state, err);
}

void state_unlock(state_file *state)
{
    if (!state->is_locked)
        return;
    unlink(state->lock_path);
    close(state->lock);
    state->is_locked = false;
}

/* Unlike the other inputs, it is read to its end whatever signal comes. */
static hm_status feed_state(input *source, hm_reader *reader, hm_error *err)
{
    TRY(hm_reader_resume(reader, err));
    TRY(hm_reader_begin(reader, source->name, err));
    while (!source->at_end) {
        char block[BLOCK_SIZE];
        size_t size;
        TRY(input_fill(source, block, sizeof block, &size, err));
        TRY(hm_reader_feed(reader, block, size, err));
    }
    return hm_reader_end(reader, err);
}

hm_status state_resume(state_file *state, hm_reader *reader, hm_error *err)
{
    if (!state->path || (access(state->path, F_OK) != 0 && errno == ENOENT))
        return HM_OK;
    input source;
    TRY(input_open(state->path, &source, err));
    hm_status status = feed_state(&source, reader, err);
    input_close(&source);
    state->exists = status == HM_OK && source.size > 0;
    state->open_tracks = hm_reader_describe(reader)->open_tracks;
    return status;
}

typedef struct {
    const input *source;
    off_t start; /* standard input may be a file that is partly read */
} open_file;

static hm_status read_at(void *context, uint64_t offset, void *bytes, size_t size, hm_error *err)
{
    const open_file *file = context;
    for (size_t done = 0; done < size;) {
        ssize_t more = pread(file->source->descriptor, (char *)bytes + done, size - done,
                             file->start + (off_t)(offset + done));
        if (more == 0 || (more < 0 && errno != EINTR))
            return FAIL(err, HM_ERR_IO, "cannot read %s: %s", file->source->name,
                        more == 0 ? "it has shrunk" : strerror(errno));
        done += more > 0 ? (size_t)more : 0;
    }
    return HM_OK;
}

hm_status state_recall(hm_reader *reader, const input *source, bool *is_counted, hm_error *err)
{
    open_file opened = {source, lseek(source->descriptor, 0, SEEK_CUR)};
    if (!source->is_file || opened.start < 0 || (uint64_t)opened.start > source->size)
        return HM_OK;
    hm_file file = {source->name, source->size - (uint64_t)opened.start, &opened, read_at};
    return hm_reader_recall(reader, &file, is_counted, err);
}

hm_status state_save(state_file *state, const hm_checkpoint *checkpoint,
                     const hm_clusterer *clusterer, uint64_t open_tracks, hm_error *err)
{
    output *out;
    TRY(output_open(state->path, OUTPUT_BINARY | OUTPUT_DURABLE, &out, err));
    hm_output to_file = output_for_library(out);
    hm_status status = hm_checkpoint_write(checkpoint, clusterer, &to_file, err);
    if (status == HM_OK)
        status = output_commit(out, err);
    output_close(out);
    TRY(status);
    state->exists = true;
    state->curves = hm_clusterer_describe(clusterer)->curves;
    state->open_tracks = open_tracks;
    return HM_OK;
}

void state_add_assurance(const state_file *state, hm_error *err)
{
    size_t used = strlen(err->message);
    if (!state->is_locked || used == 0)
        return;
    char *end = err->message + used;
    size_t room = sizeof err->message - used;
    if (!state->exists)
        snprintf(end, room, "; no state was saved, so %s holds 0 curves", state->path);
    else
        snprintf(end, room, "; the state %s is whole and holds %" PRIu64 " %s%s%s", state->path,
                 state->curves, state->curves == 1 ? "curve" : "curves",
                 state->open_tracks ? " and " : "",
                 state->open_tracks ? hm_figure_counted(state->open_tracks, "open track").text
                                    : "");
}
