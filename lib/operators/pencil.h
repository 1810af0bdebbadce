/* A problem laid out for the kernels, and its products with blocks. */
#ifndef HPC_PENCIL_H
#define HPC_PENCIL_H

#include "input/problem.h"
#include "operators/projectors.h"
#include "operators/tiles.h"

#define pencil_begin_step HPC_NAME(pencil_begin_step)
#define pencil_assemble HPC_NAME(pencil_assemble)
#define pencil_free HPC_NAME(pencil_free)
#define pencil_apply_local HPC_NAME(pencil_apply_local)
#define pencil_apply_hamiltonian HPC_NAME(pencil_apply_hamiltonian)
#define pencil_apply_exactly HPC_NAME(pencil_apply_exactly)
#define pencil_apply_overlap HPC_NAME(pencil_apply_overlap)
#define pencil_rounding_levels HPC_NAME(pencil_rounding_levels)

struct pencil {
    struct problem *problem;
    int n;
    struct groups groups;
    struct tiles h, s; /* S has no values where it is the identity */
    struct projectors projectors;
    double *weights, *scale; /* S_ii, and 1 / sqrt(S_ii), which gives S a unit diagonal */
    double magnitude;        /* the largest entry of H in those terms; 1 if H is zero */
    bool assembled;          /* `h` holds this step's H_loc */
    int pattern_version, overlap_version; /* count the changes */
    struct arena arena;
};

/* Takes in what has changed. A host's H_loc is left unassembled if it can be. */
hpc_status pencil_begin_step(struct context *ctx, struct pencil *pencil, struct problem *problem);
hpc_status pencil_assemble(struct context *ctx, struct pencil *pencil);
void pencil_free(struct pencil *pencil);

/* Y = H_loc X, Y = H X and Y = S X. Only a host's callbacks can make them fail. */
hpc_status pencil_apply_local(struct context *ctx, const struct pencil *pencil, struct block x,
                              struct block y);
hpc_status pencil_apply_hamiltonian(struct context *ctx, const struct pencil *pencil,
                                    struct block x, struct block y);
hpc_status pencil_apply_overlap(struct context *ctx, const struct pencil *pencil, struct block x,
                                struct block y);

/* Y = H X, with no more than the rounding errors below in any row. */
hpc_status pencil_apply_exactly(struct context *ctx, const struct pencil *pencil, struct block x,
                                struct block y);

/* For each column of X, the norm of H x - e S x that rounding errors alone can explain. */
hpc_status pencil_rounding_levels(struct context *ctx, struct pencil *pencil, struct block x,
                                  const double *values, double *levels);

#endif
