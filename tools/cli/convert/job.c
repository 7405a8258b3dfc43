#include "convert/job.h"

#include "base/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK_SIZE = 64 << 10 };

static hm_status read_at(void *context, uint64_t offset, void *bytes, size_t size, hm_error *err)
{
    const job *work = context;
    for (char *at = bytes, *end = at + size; at < end;) {
        ssize_t more = pread(work->descriptor, at, (size_t)(end - at), (off_t)offset);
        if (more < 0 && errno == EINTR)
            continue;
        if (more <= 0)
            return FAIL(err, HM_ERR_IO, "cannot read %s: %s", work->file.name,
                        more == 0 ? "it has shrunk" : strerror(errno));
        at += more;
        offset += (uint64_t)more;
    }
    return HM_OK;
}

hm_status job_identify(job *work, const char *path, const char *name, int descriptor, uint64_t size,
                       hm_error *err)
{
    *work = (job){.path = path, .descriptor = descriptor, .file = {name, size, work, read_at}};
    return hm_file_identify(&work->file, &work->found, err);
}

hm_status job_plain_path(const char *path, char plain[PATH_MAX], hm_error *err)
{
    /* GDAL reads paths that start with /vsi as addresses. */
    const char *start = *path != '/'                                 ? "./"
                        : strncmp(path, "/vsi", strlen("/vsi")) == 0 ? "/."
                                                                     : "";
    if (snprintf(plain, PATH_MAX, "%s%s", start, path) >= PATH_MAX)
        return FAIL(err, HM_ERR_IO, "cannot read %.400s: %s", path, strerror(ENAMETOOLONG));
    return HM_OK;
}

hm_status job_find_program(const job *work, const char *name, const char *package,
                           char path[PATH_MAX], hm_error *err)
{
    if (process_find(name, path))
        return HM_OK;
    return FAIL(err, HM_ERR_DATA,
                "%.400s: this is %s, which hausmeans reads through %s; install it with: apt "
                "install %s",
                work->file.name, work->found.what, name, package);
}

static hm_status fail_scratch(const char *action, hm_error *err)
{
    return FAIL(err, HM_ERR_IO, "cannot %s a temporary file: %s; TMPDIR names the folder", action,
                strerror(errno));
}

static void remove_name(scratch_file *scratch)
{
    if (!*scratch->path)
        return;
    unlink(scratch->path);
    signals_release_file(scratch->path);
    *scratch->path = 0;
}

hm_status scratch_create(const char *ending, scratch_file *scratch, hm_error *err)
{
    const char *folder = getenv("TMPDIR");
    char plain[PATH_MAX];
    TRY(job_plain_path(folder && *folder ? folder : "/tmp", plain, err));
    snprintf(scratch->path, PATH_MAX, "%.*s/hausmeans-XXXXXX%.8s", PATH_MAX - 32, plain,
             ending ? ending : "");
    scratch->descriptor = mkostemps(scratch->path, ending ? (int)strlen(ending) : 0, O_CLOEXEC);
    if (scratch->descriptor < 0)
        return fail_scratch("create", err);
    signals_guard_file(scratch->path);
    if (!ending)
        remove_name(scratch);
    return HM_OK;
}

void scratch_close(scratch_file *scratch)
{
    remove_name(scratch);
    close(scratch->descriptor);
}

typedef struct {
    int descriptor;
    bool drops_blanks;
} copying;

static hm_status write_all(void *context, const void *bytes, size_t size, hm_error *err)
{
    copying *state = context;
    const char *at = bytes, *end = at + size;
    while (state->drops_blanks && at < end && (state->drops_blanks = (unsigned char)*at <= ' '))
        at++;
    while (at < end) {
        ssize_t written = write(state->descriptor, at, (size_t)(end - at));
        if (written < 0 && errno != EINTR)
            return fail_scratch("write", err);
        at += written > 0 ? written : 0;
    }
    return HM_OK;
}

static hm_status copy_plain(const hm_file *file, const hm_output *output, hm_error *err)
{
    char block[BLOCK_SIZE];
    for (uint64_t offset = 0; offset < file->size; offset += sizeof block) {
        size_t size =
            file->size - offset < sizeof block ? (size_t)(file->size - offset) : sizeof block;
        TRY(file->read(file->context, offset, block, size, err));
        TRY(output->write(output->context, block, size, err));
    }
    return HM_OK;
}

hm_status job_copy(const job *work, const char *ending, scratch_file *copy, hm_error *err)
{
    TRY(scratch_create(ending, copy, err));
    hm_foreign_format format = work->found.format;
    copying state = {copy->descriptor, format == HM_FOREIGN_KML || format == HM_FOREIGN_TCX};
    hm_output output = {&state, write_all};
    hm_status status = job_is_packed(work) ? hm_file_unpack(&work->file, &work->found, &output, err)
                                           : copy_plain(&work->file, &output, err);
    if (status != HM_OK)
        scratch_close(copy);
    return status;
}

bool file_has_near(int descriptor, off_t offset, const char *word)
{
    char start[BLOCK_SIZE];
    ssize_t size = pread(descriptor, start, sizeof start, offset);
    return size > 0 && memmem(start, (size_t)size, word, strlen(word));
}
