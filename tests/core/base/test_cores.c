#include "core/base/array.h"
#include "core/base/cores.h"
#include "tests/support/suite.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *groups;
    const char *files[3][2]; /* path and text */
    unsigned cores;
} container;

static const container CONTAINERS[] = {
    {"0::/\n", {{"cpu.max", "200000 100000\n"}}, 2},
    {"0::/\n", {{"cpu.max", "max 100000\n"}}, HM_MAX_THREADS},
    {"0::/\n", {{"cpu.max", "5000 100000\n"}}, 1},
    {"0::/\n", {{"cpu.max", "5000"}}, HM_MAX_THREADS},
    {"0::/\n", {{"cpu.max", "900000000 1000\n"}}, HM_MAX_THREADS},
    {"0::/pod/app",
     {{"pod/app/cpu.max", "800000 100000\n"}, {"pod/cpu.max", "250000 100000\n"}},
     3},
    {"0::/pod/app\n", {{"pod/app/cpu.max", "400000 100000\n"}, {"pod/cpu.max", "max 100000\n"}}, 4},
    {"3:cpuset:/\n2:cpuacct,cpu:/docker/a:b\n0::/\n",
     {{"cpu/cpu.cfs_quota_us", "75000\n"}, {"cpu/cpu.cfs_period_us", "50000\n"}},
     2},
    {"1:cpu:/job\n",
     {{"cpu/job/cpu.cfs_quota_us", "-1\n"}, {"cpu/job/cpu.cfs_period_us", "100000\n"}},
     HM_MAX_THREADS},
    {"3:cpuset:/job\n",
     {{"cpu/job/cpu.cfs_quota_us", "1000\n"}, {"cpu/job/cpu.cfs_period_us", "1000\n"}},
     HM_MAX_THREADS},
    {"nonsense\n\n1:\n", {{"cpu.max", "100000 100000\n"}}, HM_MAX_THREADS},
};

static void write_file(const char *folder, const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    for (char *slash = path + strlen(folder); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

START_TEST(the_least_quota_counts)
{
    const container *given = &CONTAINERS[_i];
    char folder[] = "/tmp/hausmeans-cgroup-XXXXXX", groups[64];
    ck_assert(mkdtemp(folder));
    snprintf(groups, sizeof groups, "%s/groups", folder);
    ck_assert_uint_eq(hm_cgroup_cores(groups, folder), HM_MAX_THREADS);
    write_file(folder, "groups", given->groups);
    for (size_t i = 0; given->files[i][0]; i++)
        write_file(folder, given->files[i][0], given->files[i][1]);
    unsigned cores = hm_cgroup_cores(groups, folder);
    ck_assert_int_eq(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
    ck_assert_uint_eq(cores, given->cores);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_least_quota_counts, 0, HM_COUNT_OF(CONTAINERS));
}
