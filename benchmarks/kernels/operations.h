/* The solver's hot operations, and CHOLMOD's counterparts of two of them. */
#ifndef KERNELS_OPERATIONS_H
#define KERNELS_OPERATIONS_H

#include <stdbool.h>

#include "hybridpc.h"

enum { BLOCK_COLUMNS = 24, BASIS_COLUMNS = 96 };

struct timing {
    double seconds, flops;
    double bytes; /* the least traffic: each operand moved once, the factor of a solve twice */
    bool is_single;
};

/* The factor is always computed in double precision. The solver keeps and applies it in single
 * where its pivots allow. */
struct our_timings {
    struct timing factor_single, factor_double, solve_single, solve_double;
    struct timing sparse_product, gram_product, update;
};

/* On H_loc - shift S, which must be definite, with the engine of a solver that has no projectors
 * and has just solved H_loc iteratively. */
struct our_timings hpc_time_operations_d(void *engine, double shift);
struct our_timings hpc_time_operations_z(void *engine, double shift);

/* Each under the ordering that makes it fastest. */
struct rival_timings {
    struct timing factor, solve;
};

/* On the same matrix, from lower triangles in HPC_CSR. S may be NULL. */
struct rival_timings time_cholmod(const hpc_matrix *H_loc, const hpc_matrix *S, double shift);

#endif
