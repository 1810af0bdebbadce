/* A host code that applies a model's H_loc and S itself. */
#ifndef TESTS_HOST_H
#define TESTS_HOST_H

#include "model.h"

struct host {
    const struct model *model;
    int calls, assemblies;
    int cancel_at, spoil_at; /* the call that cancels, and the one that returns NaN */
    double noise;            /* relative, in the products with H_loc */
    hpc_operators operators;
};

/* Readies `host`, whose model is set, and solves. */
hpc_status solve_by_host(hpc_solver *solver, struct host *host, bool applies_overlap);

#endif
