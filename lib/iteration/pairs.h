/* Approximate eigenpairs and how far each is from converged. */
#ifndef HPC_PAIRS_H
#define HPC_PAIRS_H

#include "iteration/operators.h"

#define pairs_allocate HPC_NAME(pairs_allocate)
#define pairs_measure HPC_NAME(pairs_measure)
#define pairs_confirm HPC_NAME(pairs_confirm)

struct pairs {
    int wanted;
    double *values;
    double *residuals; /* Res */
    double *norms;     /* |H x - e S x| */
    double *errors;    /* that over |S x|, which estimates the distance to an eigenvalue */
    double *levels;    /* of rounding in the norms; zero until they are needed */
};

void pairs_allocate(struct arena *arena, int wanted, int count, struct pairs *pairs);

/* Measures as many pairs as the blocks have columns, and leaves H X - S X diag(values) in `r`,
 * which may be `hx`. Res hardly sees basis functions of small norm; with their `scale` given,
 * residuals and errors are raised where they would be far larger for a unit diagonal of S. */
void pairs_measure(const struct context *ctx, struct pairs *pairs, const double *scale,
                   struct block hx, struct block sx, struct block r);

/* Measures the wanted pairs from the vectors X themselves. S X and the residuals are left in the
 * blocks, and *orthonormal tells whether X^H S X = I as closely as rounding allows. */
hpc_status pairs_confirm(struct context *ctx, const struct operators *op, struct pairs *pairs,
                         struct block x, struct block r, struct block sx, bool *orthonormal);

/* max|e| over the wanted pairs */
static inline double pairs_scale(const struct pairs *p)
{
    return larger(fabs(p->values[0]), fabs(p->values[p->wanted - 1]));
}

static inline bool pair_meets(const struct pairs *p, int j, double tolerance)
{
    return p->residuals[j] <= tolerance || p->norms[j] <= p->levels[j];
}

static inline int pairs_meeting(const struct pairs *p, double tolerance)
{
    int count = 0;
    for (int j = 0; j < p->wanted; j++) count += pair_meets(p, j, tolerance);
    return count;
}

static inline double worst_residual(const struct pairs *p)
{
    double worst = 0;
    for (int j = 0; j < p->wanted; j++) worst = larger(worst, p->residuals[j]);
    return worst;
}

#endif
