/* The files of `report` and `compare`: statistics in, documents out. */
#ifndef CLI_REPORT_FILES_H
#define CLI_REPORT_FILES_H

#include "hybridpc_io.h"

#include <stdio.h>

/* Reads a stats.json, or the one in a folder. */
hpc_status read_stats(const char *path, hpc_io_stats **stats, hpc_io_log *log);

/* Refuses an output that would overwrite one of the inputs. `output` may be NULL. */
hpc_status spare_inputs(const char *output, const char *const *inputs, int count, hpc_io_log *log);

/* Writes in place, without a rename, so that the path may be a pipe or /dev/stdout. */
hpc_status document_open(const char *path, FILE **out, hpc_io_log *log);
hpc_status document_close(const char *path, FILE *out, hpc_io_log *log);

#endif
