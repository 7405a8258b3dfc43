#include "core/base/cores.h"

#include "core/base/array.h"

#include <limits.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The whole number at a place, from 0, in a file's first line. Gives 0 if there is none. */
static long long read_number(const char *folder, const char *name, int place)
{
    char path[PATH_MAX], line[64];
    int size = snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = size < (int)sizeof path ? fopen(path, "re") : NULL;
    if (!file)
        return 0;
    char *at = fgets(line, sizeof line, file);
    fclose(file);
    long long number = 0;
    for (int i = 0; at && i <= place; i++)
        number = strtoll(at, &at, 10);
    return number;
}

/* No quota reads as "max" in cgroup v2 and as -1 in v1. */
static size_t own_quota(const char *folder, bool v2)
{
    long long quota = read_number(folder, v2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    long long period =
        quota > 0 ? read_number(folder, v2 ? "cpu.max" : "cpu.cfs_period_us", v2) : 0;
    return period > 0 ? (size_t)((quota - 1) / period + 1) : HM_MAX_THREADS;
}

/* A container may see its group under the host's path but have it mounted as the root. The folders
 * on that path are then missing, and the walk still ends at the right one. */
static size_t least_quota(const char *mount, const char *group, bool v2)
{
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s%s%s", mount, v2 ? "" : "/cpu", group) >= PATH_MAX)
        return HM_MAX_THREADS;
    char *below_root = folder + strlen(folder) - strlen(group);
    size_t cores = own_quota(folder, v2);
    for (char *slash; (slash = strrchr(below_root, '/'));) {
        *slash = '\0';
        cores = hm_min_size(cores, own_quota(folder, v2));
    }
    return cores;
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

/* Each line is "number:controllers:path", with no controllers in v2. */
unsigned hm_cgroup_cores(const char *groups, const char *mount)
{
    size_t cores = HM_MAX_THREADS;
    FILE *file = fopen(groups, "re");
    if (!file)
        return HM_MAX_THREADS;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (!group)
            continue;
        bool v2 = *controllers == '\0';
        if (v2 || lists_cpu(controllers))
            cores = hm_min_size(cores, least_quota(mount, group, v2));
    }
    fclose(file);
    return (unsigned)cores;
}

unsigned hm_cores_available(void)
{
    static atomic_uint known_quota; /* read once, as pools are made often */
    unsigned quota = atomic_load(&known_quota);
    if (quota == 0) {
        quota = hm_cgroup_cores("/proc/self/cgroup", "/sys/fs/cgroup");
        atomic_store(&known_quota, quota);
    }
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return cores < 1 ? 1 : (unsigned)hm_min_size((size_t)cores, quota);
}
