/* What the command line asks for. */
#ifndef PUFE_SETTINGS_H
#define PUFE_SETTINGS_H

#include <stdbool.h>

#include "crystal.h"
#include "hybridpc.h"

enum { REFERENCE_EXTRA = 5 }; /* eigenvalues beyond m in a dump's reference.json */

struct settings {
    const struct crystal *crystal;
    int divisions, order, repeat[3];
    double radius;
    int kpoints;
    const double (*k)[3];
    int states; /* m: those that electrons may fill */
    int max_steps;
    bool steps_given;     /* so stopping at max_steps is no failure */
    bool fixed_tolerance; /* else it follows v_dif */
    hpc_options solver;
    const char *dump, *dump_format, *summary;
};

/* Exits after --help, and with status 2 for bad usage. */
struct settings settings_parse(int argc, char **argv);

#endif
