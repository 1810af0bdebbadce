#include "memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* The number that follows `label` at the start of a line, or -1. */
static int64_t number_in_file(const char *path, const char *label)
{
    FILE *file = fopen(path, "r");
    if (!file) return -1;
    int64_t number = -1;
    char line[256];
    while (number < 0 && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0) continue;
        char *digits = line + strlen(label), *end;
        number = strtoll(digits, &end, 10);
        if (end == digits) number = -1;
    }
    fclose(file);
    return number;
}

/* A group is bound by its ancestors too: Slurm puts the limit on the job, not on the task. */
static int64_t bounded_by_group(int64_t bytes, const char *mount, char *group, const char *file)
{
    for (;;) {
        char path[1200];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, file);
        int64_t limit = number_in_file(path, "");
        if (limit > 0 && limit < bytes) bytes = limit;
        char *parent_end = strrchr(group, '/');
        if (!parent_end) return bytes;
        *parent_end = '\0';
    }
}

int64_t memory_allowed(void)
{
    long pages = sysconf(_SC_PHYS_PAGES);
    int64_t bytes = pages > 0 ? (int64_t)pages * sysconf(_SC_PAGESIZE) : INT64_MAX;
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups) return bytes;
    char line[1024];
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *version1 = strstr(line, ":memory:");
        if (version1)
            bytes = bounded_by_group(bytes, "/sys/fs/cgroup/memory", version1 + strlen(":memory:"),
                                     "memory.limit_in_bytes");
        else if (strncmp(line, "0::", 3) == 0)
            bytes = bounded_by_group(bytes, "/sys/fs/cgroup", line + 3, "memory.max");
    }
    fclose(groups);
    return bytes;
}

int64_t memory_peak(void)
{
    /* On Linux getrusage also counts what the parent held when it forked. */
    int64_t kibibytes = number_in_file("/proc/self/status", "VmHWM:");
    if (kibibytes > 0) return 1024 * kibibytes;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return usage.ru_maxrss;
#else
    return 1024 * (int64_t)usage.ru_maxrss;
#endif
}

void return_freed_memory_at_once(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 128 << 10); /* its default, which now no longer rises */
#endif
}

void keep_small_freed_blocks(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

int64_t memory_kept_for_reuse(int64_t in_use)
{
    const int64_t most = 20 << 20; /* larger blocks always go back */
    return in_use / 5 < most ? in_use / 5 : most;
}

struct size_text size_text(int64_t bytes)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    double size = (double)bytes;
    int unit = 0;
    for (; size >= 1024 && unit < 6; unit++) size /= 1024;
    struct size_text result;
    snprintf(result.text, sizeof result.text, "%.*f %s", unit > 0, size, units[unit]);
    return result;
}
