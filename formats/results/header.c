/* checkpoint/header: says which program and which run the other files belong to. */
#include "results/frame.h"
#include "results/results.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* Raise this when the layout or the meaning of any checkpoint file changes. */
enum { CHECKPOINT_VERSION = 1 };

struct header {
    char magic[24];
    uint32_t version, report_bytes; /* as numbers, they also tell the byte order */
    struct seconds seconds;
};

static struct header own_header(const struct seconds *seconds)
{
    return (struct header){"hybridpc checkpoint", CHECKPOINT_VERSION, sizeof(hpc_report), *seconds};
}

hpc_status hpc_io_write_header(const hpc_io_results *results, const struct seconds *seconds,
                               hpc_io_log *log)
{
    char path[HPC_IO_PATH_SIZE];
    struct header header = own_header(seconds);
    return hpc_io_write_frames(hpc_io_results_path(results, path, "checkpoint/header"), &header,
                               sizeof header, results->settings, strlen(results->settings) + 1,
                               log);
}

static hpc_status check_settings(const hpc_io_results *results, const char *then, hpc_io_log *log)
{
    const char *now = results->settings;
    size_t line = 0, i = 0;
    for (; then[i] && then[i] == now[i]; i++)
        if (then[i] == '\n') line = i + 1;
    if (then[i] == now[i]) return HPC_OK;
    return hpc_io_fail(log, HPC_BAD_INPUT,
                       "%s: the checkpoint is of another run: it has '%.*s' where this one has "
                       "'%.*s'",
                       results->folder, (int)strcspn(then + line, "\n"), then + line,
                       (int)strcspn(now + line, "\n"), now + line);
}

static hpc_status parse_header(hpc_io_results *results, const char *file, size_t size,
                               hpc_io_log *log)
{
    struct header header = own_header(&results->resumed_seconds);
    size_t offset = 0, head_length = 0, settings_length = 0;
    const char *head = hpc_io_take_frame(file, size, &offset, &head_length);
    const char *settings = hpc_io_take_frame(file, size, &offset, &settings_length);
    if (!head || head_length != sizeof header ||
        memcmp(head, &header, offsetof(struct header, seconds)) != 0 || !settings ||
        !memchr(settings, '\0', settings_length))
        return hpc_io_fail(log, HPC_BAD_INPUT,
                           "%s: the checkpoint is damaged, or of another version of hybridpc or "
                           "another kind of machine",
                           results->folder);
    memcpy(&header, head, sizeof header);
    results->resumed_seconds = header.seconds;
    return check_settings(results, settings, log);
}

hpc_status hpc_io_read_header(hpc_io_results *results, bool *found, hpc_io_log *log)
{
    char path[HPC_IO_PATH_SIZE], *file;
    size_t size;
    hpc_status status = hpc_io_load_bytes(hpc_io_results_path(results, path, "checkpoint/header"),
                                          &file, &size, log);
    *found = file != NULL;
    if (file) status = parse_header(results, file, size, log);
    free(file);
    return status;
}
