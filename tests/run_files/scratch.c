#include "scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char checkout[4096], scratch[4096], warned[4096];
static hpc_io_run *latest;

int enter_scratch(void **state)
{
    (void)state;
    const char *temporary = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/hybridpc-test-XXXXXX", temporary ? temporary : "/tmp");
    return !getcwd(checkout, sizeof checkout) || !mkdtemp(scratch) || chdir(scratch) != 0;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file, (void)kind, (void)place;
    return remove(path);
}

int leave_scratch(void **state)
{
    (void)state;
    hpc_io_run_destroy(latest);
    latest = NULL;
    return chdir(checkout) != 0 || nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0;
}

void write_bytes(const char *path, const void *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

void write_text(const char *path, const char *text) { write_bytes(path, text, strlen(text)); }

static void keep_warning(void *context, const char *message)
{
    (void)context;
    size_t used = strlen(warned);
    snprintf(warned + used, sizeof warned - used, "%s\n", message);
}

static hpc_status try_run(const char *path, hpc_io_log *log)
{
    *log = (hpc_io_log){.warn = keep_warning};
    *warned = '\0';
    hpc_io_run_destroy(latest);
    return hpc_io_read_run(path, &latest, log);
}

const hpc_io_run *read_run(const char *path)
{
    hpc_io_log log;
    if (try_run(path, &log) != HPC_OK) fail_msg("%s", log.error);
    return latest;
}

const hpc_io_run *run_of(const char *text)
{
    write_text("run.json", text);
    return read_run("run.json");
}

const char *warnings(void) { return warned; }

void assert_refused(const char *text, const char *cause)
{
    hpc_io_log log;
    write_text("run.json", text);
    if (try_run("run.json", &log) != HPC_BAD_INPUT) fail_msg("not refused for '%s'", cause);
    assert_null(latest);
    assert_contains(log.error, cause);
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part)) fail_msg("'%s' is not in: %s", part, text);
}

void assert_same(double found, double expected)
{
    if (found != expected) fail_msg("%.17g is not %.17g", found, expected);
}

hpc_io_run_info info_of(const hpc_io_run *run)
{
    hpc_io_run_info info = {.size = sizeof info};
    hpc_io_describe_run(run, &info);
    return info;
}

hpc_io_problem problem_of(const hpc_io_run *run, int k, int step)
{
    hpc_io_problem problem = {.size = sizeof problem};
    hpc_io_describe_problem(run, k, step, &problem);
    return problem;
}
