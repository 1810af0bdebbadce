/* All that the iteration knows of a problem. */
#ifndef HPC_OPERATORS_H
#define HPC_OPERATORS_H

#include "algebra/block.h"

struct operators {
    int n;
    void *self;
    /* With S singular the first is regularized, which keeps ghosts out of the Ritz values. */
    hpc_status (*hamiltonian)(void *self, struct block x, struct block y);
    hpc_status (*exact_hamiltonian)(void *self, struct block x, struct block y);
    hpc_status (*overlap)(void *self, struct block x, struct block y);
    void (*precondition)(void *self, struct block b); /* in place */
    /* The same for the residuals of pairs with these ascending eigenvalues. */
    void (*precondition_pairs)(void *self, struct block b, const double *values);
    hpc_status (*rounding_levels)(void *self, struct block x, const double *values, double *levels);
    const double *weights, *scale; /* S_ii and 1 / sqrt(S_ii) */
    double overlap_noise;          /* x^H S x below this times sum S_ii |x_i|^2 means nothing */
};

#endif
