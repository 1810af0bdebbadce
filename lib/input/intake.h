/* Checks a caller's matrix and brings it to the form of sparse.h.
 * The result lives in `arena`, or borrows the caller's arrays if they have that form already. */
#ifndef HPC_INTAKE_H
#define HPC_INTAKE_H

#include "input/sparse.h"

hpc_status hpc_intake_general(struct context *ctx, struct arena *arena, const hpc_matrix *matrix,
                              hpc_operand operand, struct sparse *out);
hpc_status hpc_intake_hermitian(struct context *ctx, struct arena *arena, const hpc_matrix *matrix,
                                hpc_operand operand, struct sparse *out);

#endif
