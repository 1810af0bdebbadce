/* Locking, for the last iterations of a step with many pairs.
 *
 * Converged pairs are set aside with their residuals, and the others are sought in the rest of the
 * space. That shrinks the reduced problem and spares forming those residuals again.
 */
#ifndef HPC_LOCKING_H
#define HPC_LOCKING_H

#include "iteration/pairs.h"
#include "iteration/subspace.h"

#define locking_allocate HPC_NAME(locking_allocate)
#define locking_begin HPC_NAME(locking_begin)
#define locking_solve HPC_NAME(locking_solve)

struct locking {
    int count; /* of locked pairs; 0 when there is no locking */
    struct pairs locked, free;
    struct block locked_vectors, free_basis; /* in coordinates */
    double *free_values;                     /* of the basis */
    int *places;                             /* of the locked pairs, then of the free ones */
};

void locking_allocate(struct arena *arena, struct subspace_shape shape, struct locking *l);

/* After subspace_solve: locks the pairs that meet the tolerance, if there are enough to pay.
 * Locking lasts only while the space does nothing but grow. */
void locking_begin(struct locking *l, const struct subspace *s, const struct pairs *pairs,
                   double tolerance);

/* Stands for subspace_solve and pairs_measure. R gets the free pairs' residuals; `work` is two
 * blocks as large. */
hpc_status locking_solve(struct locking *l, struct subspace *s, struct pairs *pairs, struct block r,
                         const struct block *work);

#endif
