#include "files.h"

#include "../terminal.h"

#include <errno.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>

enum { PATH_BYTES = HPC_IO_PATH_SIZE + 16 };

static const char *stats_path(const char *path, char inside[PATH_BYTES])
{
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISDIR(file.st_mode)) return path;
    snprintf(inside, PATH_BYTES, "%s%sstats.json", path, path[strlen(path) - 1] == '/' ? "" : "/");
    return inside;
}

hpc_status read_stats(const char *path, hpc_io_stats **stats, hpc_io_log *log)
{
    char inside[PATH_BYTES];
    return hpc_io_read_stats(stats_path(path, inside), stats, log);
}

hpc_status spare_inputs(const char *output, const char *const *inputs, int count, hpc_io_log *log)
{
    struct stat written, read;
    if (!output || stat(output, &written) != 0 || !S_ISREG(written.st_mode)) return HPC_OK;
    for (int i = 0; i < count; i++) {
        char inside[PATH_BYTES];
        if (stat(stats_path(inputs[i], inside), &read) == 0 && read.st_dev == written.st_dev &&
            read.st_ino == written.st_ino)
            return fail(log, HPC_BAD_INPUT, "%s: this is an input, and would be overwritten",
                        output);
    }
    return HPC_OK;
}

static hpc_status cannot_write(const char *path, hpc_io_log *log)
{
    return fail(log, HPC_CANNOT_WRITE, "%s: cannot write: %s", path, strerror(errno));
}

hpc_status document_open(const char *path, FILE **out, hpc_io_log *log)
{
    *out = fopen(path, "w");
    return *out ? HPC_OK : cannot_write(path, log);
}

hpc_status document_close(const char *path, FILE *out, hpc_io_log *log)
{
    bool failed = ferror(out);
    return fclose(out) != 0 || failed ? cannot_write(path, log) : HPC_OK;
}
