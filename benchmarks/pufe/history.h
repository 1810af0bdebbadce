/* What happened at each SCF step. */
#ifndef PUFE_HISTORY_H
#define PUFE_HISTORY_H

#include <stdbool.h>

#include "crystal.h"
#include "hybridpc.h"

struct solve_record {
    hpc_report report;
    double *eigenvalues; /* report.eigenpairs of them */
    double cpu_seconds;
};

struct step_record {
    double v_dif, fermi_level;
    struct solve_record solve[MAX_KPOINTS];
};

struct history {
    int n, rank, kpoints, steps;
    struct step_record *step;
    bool converged; /* v_dif is small, and the last solves met their tolerance */
    int complete;   /* of the last step's spectra, as in hpc_report */
};

/* The paper's Hp and La, and the CPU time of all the solves. */
struct totals {
    double Hp, La, cpu_seconds;
    int unconverged_solves;
};

struct totals history_totals(const struct history *history);
void history_free(struct history *history);

#endif
