/* What the converters share: the file to convert, and temporary files. */
#ifndef CLI_CONVERT_JOB_H
#define CLI_CONVERT_JOB_H

#include "convert/process.h"

#include <hausmeans/formats.h>

typedef struct {
    const char *path; /* NULL for standard input */
    int descriptor;
    hm_file file; /* reads `descriptor` */
    hm_foreign_file found;
} job;

/* Says what the regular file at `descriptor` is. */
hm_status job_identify(job *work, const char *path, const char *name, int descriptor, uint64_t size,
                       hm_error *err);

static inline bool job_is_packed(const job *work)
{
    return work->found.is_gzipped || work->found.member[0];
}

/* The path, in a form that no program takes for an option, a URL or a connection. */
hm_status job_plain_path(const char *path, char plain[PATH_MAX], hm_error *err);

/* Finds the program, or fails and names the Debian package that has it. */
hm_status job_find_program(const job *work, const char *name, const char *package,
                           char path[PATH_MAX], hm_error *err);

/* A file in TMPDIR. It has a name only while `path` is not empty. */
typedef struct {
    int descriptor;
    char path[PATH_MAX];
} scratch_file;

/* `ending` is that of its name, or NULL for a file with none. A failure leaves nothing to close. */
hm_status scratch_create(const char *ending, scratch_file *scratch, hm_error *err);
void scratch_close(scratch_file *scratch);

/* Copies the content into a new scratch file, unpacked and without blanks at its start if it is
 * XML, which allows none. */
hm_status job_copy(const job *work, const char *ending, scratch_file *copy, hm_error *err);

/* Whether the bytes that follow `offset` in a file have `word` near their start. */
bool file_has_near(int descriptor, off_t offset, const char *word);

#endif
