/* Parquet files and folders, through the program that the Python package installs. */
#include "convert/converters.h"

#include "options/table.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LEVELS = 8, PIPE_SIZE = 1 << 20 };

static const char PROGRAM[] = "hausmeans-parquet";

static bool starts_as_parquet(int folder, const char *name)
{
    char magic[4];
    int file = openat(folder, name, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    bool is_parquet = file >= 0 && pread(file, magic, sizeof magic, 0) == sizeof magic &&
                      memcmp(magic, "PAR1", sizeof magic) == 0;
    if (file >= 0)
        close(file);
    return is_parquet;
}

static bool has_parquet(int parent, const char *name, int levels)
{
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *folder = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!folder) {
        if (descriptor >= 0)
            close(descriptor);
        return false;
    }
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(folder));) {
        bool may_be_folder = entry->d_type == DT_DIR || entry->d_type == DT_UNKNOWN;
        bool may_be_file =
            entry->d_type == DT_REG || entry->d_type == DT_LNK || entry->d_type == DT_UNKNOWN;
        found =
            entry->d_name[0] != '.' &&
            ((may_be_file && starts_as_parquet(descriptor, entry->d_name)) ||
             (may_be_folder && levels > 1 && has_parquet(descriptor, entry->d_name, levels - 1)));
    }
    closedir(folder);
    return found;
}

bool parquet_is_in_folder(const char *path)
{
    return has_parquet(AT_FDCWD, path, MOST_LEVELS);
}

hm_status parquet_start(const char *path, const hm_reader_options *options, process *child,
                        int *output, hm_error *err)
{
    char program[PATH_MAX], plain[PATH_MAX];
    if (!process_find(PROGRAM, program))
        return FAIL(err, HM_ERR_DATA,
                    "%s: this is Parquet, which hausmeans reads through its Python package, "
                    "hausmeans[geo]; in a checkout, install that with: pip install '.[geo]'",
                    path);
    TRY(job_plain_path(path, plain, err));
    const char *arguments[2 * LENGTH_OF(options->columns) + 3] = {PROGRAM, plain};
    for (size_t i = 0, count = 2; i < LENGTH_OF(options->columns); i++)
        if (options->columns[i]) {
            arguments[count++] = option_of_column(i);
            arguments[count++] = options->columns[i];
        }
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(err, HM_ERR_IO, "cannot run %s: %s", PROGRAM, strerror(errno));
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_SIZE); /* fewer switches, where allowed */
    hm_status status = process_start(program, arguments, -1, ends[1], child, err);
    close(ends[1]);
    if (status == HM_OK)
        *output = ends[0];
    else
        close(ends[0]);
    return status;
}
