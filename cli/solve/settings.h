/* What the command line of `solve` asks for. */
#ifndef CLI_SOLVE_SETTINGS_H
#define CLI_SOLVE_SETTINGS_H

#include "hybridpc_io.h"

#include <stdbool.h>

enum vectors { VECTORS_ALL, VECTORS_LAST, VECTORS_NONE };
const char *vectors_name(int vectors);

struct settings {
    const char *manifest;      /* run.json, or NULL if the files are given one by one: */
    const char *H, *S, *F, *G; /* NULL where not given, as are the next three */
    const char *kpoints, *steps, *start;
    const char *out;
    hpc_options options; /* eigenpairs and tolerance are 0 unless given */
    int32_t vectors;
    int64_t memory; /* 0 unless given */
    bool resume, quiet;
};

extern const char solve_help[];

/* `processes` share this machine. */
hpc_status parse_settings(int argc, char **argv, int processes, struct settings *settings,
                          hpc_io_log *log);

#endif
