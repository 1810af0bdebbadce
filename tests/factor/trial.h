/* One factorization of H - shift S and one block solve with it, in either arithmetic. */
#ifndef TESTS_TRIAL_H
#define TESTS_TRIAL_H

#include "../solver/model.h"

struct trial {
    const struct model *model;
    double shift;
    const char *kernels;
    int threads, columns;
    bool in_single, frugal;
    const number *b; /* column-major, like x */
    number *x;
    int negative, perturbed, threads_used;
};

hpc_status hpc_run_trial_d(struct trial *trial);
hpc_status hpc_run_trial_z(struct trial *trial);

#endif
