#include "convert/process.h"

#include "convert/notes.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LINE_SIZE = 400, MOST_WARNINGS = 3 };

static bool is_program(const char *folder, size_t size, const char *name, char path[PATH_MAX])
{
    struct stat status;
    return size > 0 && size < PATH_MAX &&
           snprintf(path, PATH_MAX, "%.*s/%s", (int)size, folder, name) < PATH_MAX &&
           stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

bool process_find(const char *name, char path[PATH_MAX])
{
    char own[PATH_MAX];
    ssize_t size = readlink("/proc/self/exe", own, sizeof own);
    const char *slash = size > 0 ? memrchr(own, '/', (size_t)size) : NULL;
    if (slash && is_program(own, (size_t)(slash - own), name, path))
        return true;
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/usr/local/bin:/usr/bin:/bin"; *folders;) {
        size_t length = strcspn(folders, ":");
        if (is_program(folders, length, name, path))
            return true;
        folders += length + (folders[length] == ':');
    }
    return false;
}

/* Gives 0, or the number of the error. */
static int spawn(const char *path, const char *const *arguments, const int descriptors[3],
                 pid_t *id)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t ignored, none;
    sigemptyset(&none);
    sigemptyset(&ignored);
    sigaddset(&ignored, SIGPIPE);
    sigaddset(&ignored, SIGXFSZ);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored);
    posix_spawnattr_setsigmask(&attributes, &none);
    int cause =
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    for (int i = 0; i < 3 && cause == 0; i++)
        cause = descriptors[i] < 0
                    ? posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDONLY, 0)
                    : posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
    if (cause == 0)
        cause = posix_spawn(id, path, &actions, &attributes, (char *const *)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

hm_status process_start(const char *path, const char *const *arguments, int input, int output,
                        process *child, hm_error *err)
{
    *child = (process){.name = arguments[0]};
    signal(SIGCHLD, SIG_DFL); /* if it was inherited as ignored, there would be no exit status */
    int messages = memfd_create("messages", MFD_CLOEXEC);
    child->messages = messages < 0 ? NULL : fdopen(messages, "r");
    int cause = errno;
    if (child->messages)
        cause = spawn(path, arguments, (const int[]){input, output, messages}, &child->id);
    else if (messages >= 0)
        close(messages);
    if (child->messages && cause == 0)
        return HM_OK;
    child->id = 0;
    process_close(child);
    return cause == ENOMEM
               ? FAIL_MEMORY(err)
               : FAIL(err, HM_ERR_IO, "cannot run %s: %s", arguments[0], strerror(cause));
}

static bool next_line(process *child, char line[LINE_SIZE])
{
    while (fgets(line, LINE_SIZE, child->messages)) {
        line[strcspn(line, "\r\n")] = 0;
        if (*line)
            return true;
    }
    return false;
}

static int reap(process *child)
{
    int status = -1;
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    child->id = 0;
    return status;
}

hm_status process_wait(process *child, const char *about, hm_error *err)
{
    int status = reap(child);
    char line[LINE_SIZE], cause[LINE_SIZE] = "";
    bool has_error = false;
    rewind(child->messages);
    while (!has_error && next_line(child, line)) {
        has_error = strncmp(line, "ERROR", strlen("ERROR")) == 0;
        memcpy(cause, line, sizeof cause);
    }
    if (status == 0 && !has_error)
        return HM_OK;
    if (WIFSIGNALED(status))
        snprintf(cause, sizeof cause, "it was ended by signal %d", WTERMSIG(status));
    else if (!*cause)
        snprintf(cause, sizeof cause, "its exit status was %d", WEXITSTATUS(status));
    return FAIL(err, HM_ERR_DATA, "%.400s: %s could not convert it: %s", about, child->name, cause);
}

void process_warn(process *child, const char *about)
{
    char line[LINE_SIZE];
    size_t count = 0;
    for (rewind(child->messages); next_line(child, line);)
        if (count++ < MOST_WARNINGS)
            say_of_conversion(true, "%s: %s says: %s", about, child->name, line);
    if (count > MOST_WARNINGS)
        say_of_conversion(true, "%s: %s gave %zu more such lines", about, child->name,
                          count - MOST_WARNINGS);
}

void process_close(process *child)
{
    if (child->id > 0) {
        kill(child->id, SIGKILL);
        reap(child);
    }
    if (child->messages)
        fclose(child->messages);
    *child = (process){0};
}
