/* The lowest eigenpairs of a real symmetric tridiagonal matrix, through LAPACK. */
#ifndef HPC_TRIDIAGONAL_H
#define HPC_TRIDIAGONAL_H

#include "support/arena.h"

/* `diagonal` gets the eigenvalues, ascending; both arrays have n entries. Returns the
 * `count` lowest vectors as packed columns in the arena, or NULL if that or LAPACK failed. */
double *hpc_tridiagonal_pairs(struct arena *arena, int n, int count, double *diagonal,
                              double *off_diagonal);

#endif
