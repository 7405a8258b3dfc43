/* How many threads the process can keep busy. */
#ifndef HM_BASE_CORES_H
#define HM_BASE_CORES_H

/* The cores that it may run on, but no more than its CPU quota: from 1 to HM_MAX_THREADS. */
unsigned hm_cores_available(void);

/* The least CPU quota of the process's control groups and their ancestors, in cores rounded up, and
 * at most HM_MAX_THREADS. `groups` is /proc/self/cgroup and `mount` is /sys/fs/cgroup. */
unsigned hm_cgroup_cores(const char *groups, const char *mount);

#endif
