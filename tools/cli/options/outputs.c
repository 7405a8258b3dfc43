#include "options/outputs.h"

#include "base/failure.h"
#include "options/table.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool same_inode(const char *one, const char *other, mode_t type)
{
    struct stat a;
    struct stat b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && (a.st_mode & S_IFMT) == type &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* Returns the last part of `path`. */
static const char *split_path(const char *path, char folder[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    snprintf(folder, PATH_MAX, "%.*s.", (int)(name - path), path);
    return name;
}

/* Two outputs may share a device, such as /dev/null, but not a file. */
static bool is_same_file(const char *one, const char *other)
{
    if (access(one, F_OK) == 0)
        return same_inode(one, other, S_IFREG);
    char folders[2][PATH_MAX];
    return strcmp(split_path(one, folders[0]), split_path(other, folders[1])) == 0 &&
           same_inode(folders[0], folders[1], S_IFDIR);
}

static const char *path_of(const cli_options *options, option_id id)
{
    const char *path;
    memcpy(&path, (const char *)options + OPTION_TABLE[id].field, sizeof path);
    return !path && id == OPTION_OUTPUT ? "-" : path;
}

hm_status outputs_check_distinct(const cli_options *options, hm_error *err)
{
    static const option_id outputs[] = {OPTION_OUTPUT,  OPTION_LABELS,      OPTION_PLOT,
                                        OPTION_TYPICAL, OPTION_CERTIFICATE, OPTION_STATE};
    for (size_t i = 0; i < LENGTH_OF(outputs); i++) {
        const char *path = path_of(options, outputs[i]);
        for (size_t j = 0; path && j < i; j++) {
            const char *other = path_of(options, outputs[j]);
            if (other && is_same_file(path, other))
                return FAIL(err, HM_ERR_ARGUMENT, "%s and %s would both write to %s",
                            option_name(outputs[j]), option_name(outputs[i]),
                            strcmp(path, "-") == 0 ? "standard output" : path);
        }
    }
    return HM_OK;
}
