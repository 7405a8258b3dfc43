#include "io/destination.h"

#include "base/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_TEMPORARY_NAMES = 1000, NEW_FILE_MODE = 0666, PERMISSION_BITS = 0777 };
static const char OWN_DESCRIPTORS[] = "/proc/self/fd";

hm_status destination_fail(const destination *to, int cause, hm_error *err)
{
    if (cause == EPIPE)
        return FAIL(err, HM_ERR_IO, "%s", "");
    if (to->is_scratch)
        return FAIL(err, HM_ERR_IO, "cannot write a temporary file in %s: %s; TMPDIR moves it",
                    to->name, strerror(cause));
    return FAIL(err, HM_ERR_IO, "cannot write %s: %s", to->name, strerror(cause));
}

/* Makes the path of `name` in the folder of `file`. */
static bool beside(const char *file, const char *name, char path[PATH_MAX])
{
    const char *slash = name[0] == '/' ? NULL : strrchr(file, '/');
    size_t kept = slash ? (size_t)(slash - file) + 1 : 0;
    size_t size = strlen(name) + 1;
    if (kept + size > PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memmove(path, file, kept);
    memcpy(path + kept, name, size);
    return true;
}

static int open_folder_of(const char *file, int flags)
{
    char folder[PATH_MAX];
    return beside(file, ".", folder) ? open(folder, flags | O_CLOEXEC, NEW_FILE_MODE) : -1;
}

/* The descriptor that a path such as /dev/fd/3 stands for, or -1. */
static int descriptor_named(const char *path)
{
    static const char *const folders[] = {"/dev/fd", OWN_DESCRIPTORS};
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; slash && i < LENGTH_OF(folders); i++) {
        size_t length = strlen(folders[i]);
        if (slash != path + length || strncmp(path, folders[i], length) != 0)
            continue;
        char *end;
        long number = strtol(slash + 1, &end, 10);
        if (end != slash + 1 && !*end && number >= 0 && number <= INT_MAX)
            return (int)number;
    }
    return -1;
}

/* Follows symbolic links to a file, which need not exist, or to the name of a descriptor. */
static bool follow_links(const char *path, char current[PATH_MAX])
{
    bool fits = beside("", path, current);
    for (int links = 0; fits && descriptor_named(current) < 0; links++) {
        char link[PATH_MAX];
        ssize_t size = readlink(current, link, sizeof link - 1);
        if (size < 0)
            break;
        if (links == MOST_LINKS) {
            errno = ELOOP;
            return false;
        }
        link[size] = '\0';
        fits = beside(current, link, current);
    }
    return fits;
}

static void forget_temporary(destination *to)
{
    signals_release_file(to->temporary);
    to->temporary[0] = '\0';
}

/* Links the nameless file that is open under the temporary name, or creates it if none is. */
static bool claim_temporary(destination *to)
{
    if (to->descriptor < 0) {
        to->descriptor =
            open(to->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
        return to->descriptor >= 0;
    }
    char nameless[PATH_MAX];
    snprintf(nameless, sizeof nameless, "%s/%d", OWN_DESCRIPTORS, to->descriptor);
    return linkat(AT_FDCWD, nameless, AT_FDCWD, to->temporary, AT_SYMLINK_FOLLOW) == 0;
}

static bool name_temporary(destination *to)
{
    for (int attempt = 0; attempt < MOST_TEMPORARY_NAMES; attempt++) {
        char name[NAME_MAX];
        snprintf(name, sizeof name, ".hausmeans-%ld-%d.tmp", (long)getpid(), attempt);
        if (!beside(to->target, name, to->temporary))
            return false;
        signals_guard_file(to->temporary);
        if (claim_temporary(to))
            return true;
        forget_temporary(to);
        if (errno != EEXIST)
            return false;
    }
    return false;
}

/* With an ACL, a mode's group bits are its mask, so the mode alone would open the file to its
 * group. An ACL that the new file inherits from its folder would widen access too. */
static bool copy_acl(const destination *to)
{
    static const char name[] = "system.posix_acl_access";
    char acl[XATTR_SIZE_MAX];
    ssize_t size = getxattr(to->target, name, acl, sizeof acl);
    if (size >= 0)
        return fsetxattr(to->descriptor, name, acl, (size_t)size, 0) == 0;
    if (errno != ENODATA)
        return errno == ENOTSUP;
    return fremovexattr(to->descriptor, name) == 0 || errno == ENODATA || errno == ENOTSUP;
}

/* Only a privileged user may give a file away, and some file systems keep no modes. If the group
 * must change, the new one gets no more than everybody had. */
static bool keep_access(const destination *to, const struct stat *old)
{
    mode_t mode = old->st_mode & PERMISSION_BITS;
    if (fchown(to->descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(to->descriptor, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    if (!copy_acl(to))
        return false;
    (void)fchmod(to->descriptor, mode);
    return true;
}

/* A file that has no name yet leaves nothing behind even after SIGKILL. Where the file system
 * cannot make one, a named one is the next best. */
static bool open_replacement(destination *to, const struct stat *old)
{
    if (old && access(to->target, W_OK) != 0)
        return false;
    if (access(OWN_DESCRIPTORS, X_OK) == 0)
        to->descriptor = open_folder_of(to->target, O_TMPFILE | O_WRONLY);
    if (to->descriptor < 0 && !name_temporary(to))
        return false;
    return !old || keep_access(to, old);
}

static bool share_descriptor(destination *to, int descriptor)
{
    to->descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    return to->descriptor >= 0;
}

static bool open_path(destination *to, const char *path)
{
    if (!follow_links(path, to->target))
        return false;
    int inherited = descriptor_named(to->target);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    to->replaces = inherited < 0 && (!exists || S_ISREG(old.st_mode));
    if (to->replaces)
        return (exists || errno == ENOENT) && open_replacement(to, exists ? &old : NULL);
    if (inherited >= 0)
        return share_descriptor(to, inherited);
    to->descriptor = open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    return to->descriptor >= 0;
}

hm_status destination_open(const char *path, destination *to, hm_error *err)
{
    bool standard = !path || strcmp(path, "-") == 0;
    *to = (destination){.descriptor = -1, .name = standard ? "standard output" : path};
    if (!(standard ? share_descriptor(to, STDOUT_FILENO) : open_path(to, path))) {
        int cause = errno;
        destination_close(to);
        return destination_fail(to, cause, err);
    }
    struct stat status;
    to->is_terminal = isatty(to->descriptor);
    to->is_pipe = fstat(to->descriptor, &status) == 0 &&
                  (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
    return HM_OK;
}

hm_status destination_open_scratch(destination *to, hm_error *err)
{
    const char *folder = getenv("TMPDIR");
    *to = (destination){.name = folder && *folder ? folder : "/tmp", .is_scratch = true};
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/hausmeans-XXXXXX", to->name);
    signals_guard_file(path);
    to->descriptor = mkostemp(path, O_CLOEXEC);
    int cause = errno;
    if (to->descriptor >= 0)
        unlink(path);
    signals_release_file(path);
    return to->descriptor >= 0 ? HM_OK : destination_fail(to, cause, err);
}

/* A rename lasts through a power cut only once its folder is on the disk. */
static bool sync_folder_of(const char *file)
{
    int folder = open_folder_of(file, O_RDONLY | O_DIRECTORY);
    if (folder < 0)
        return errno == EACCES;
    bool synced = fsync(folder) == 0 || errno == EINVAL;
    close(folder);
    return synced;
}

static bool replace_target(destination *to, bool durable)
{
    if ((durable && fsync(to->descriptor) != 0) || (!to->temporary[0] && !name_temporary(to)))
        return false;
    /* A network file system may report a failed write only now. */
    int closed = close(to->descriptor);
    to->descriptor = -1;
    if (closed != 0 || rename(to->temporary, to->target) != 0)
        return false;
    forget_temporary(to);
    return !durable || sync_folder_of(to->target);
}

hm_status destination_commit(destination *to, bool durable, hm_error *err)
{
    if (to->replaces && !replace_target(to, durable))
        return destination_fail(to, errno, err);
    return HM_OK;
}

void destination_close(destination *to)
{
    if (to->descriptor >= 0)
        close(to->descriptor);
    if (to->temporary[0]) {
        unlink(to->temporary);
        forget_temporary(to);
    }
}
