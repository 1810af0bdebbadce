/* A supernodal LDL^H factorization of the bordered matrix of plan.h, with its inertia.
 *
 * D is reduced to signs. A panel's square block A11 is replaced by a matrix T with
 * T A11 T^H = diag(signs), which holds its pivoting, and the rows below by L21 = A21 T^H
 * diag(signs). A solve then consists of products alone.
 */
#ifndef HPC_LDL_H
#define HPC_LDL_H

#include "analysis/plan.h"
#include "operators/pencil.h"

#define ldl_factor HPC_NAME(ldl_factor)
#define ldl_free HPC_NAME(ldl_free)
#define ldl_stored_bytes HPC_NAME(ldl_stored_bytes)
#define ldl_peak_bytes HPC_NAME(ldl_peak_bytes)
#define ldl_solve HPC_NAME(ldl_solve)
#define ldl_prepare_solves HPC_NAME(ldl_prepare_solves)

/* The matrix h H + s S + identity I, with S scaled to a unit diagonal; h is not negative.
 * Its entries should be at most about 1. */
struct combination {
    double h, s, identity;
};

enum storage { STORE_NOTHING, STORE_SINGLE, STORE_DOUBLE };

enum { SOLVE_STRIP = 48 }; /* the columns that a solve takes at a time */

struct inertia {
    int negative;  /* eigenvalues of the combination, the border's own not counted */
    int perturbed; /* pivots that were too small to use */
    double growth, smallest_pivot; /* the largest and the smallest pivot, in size */
};

struct ldl {
    enum storage storage; /* the arithmetic is double in any case */
    struct inertia inertia;
    void *values;
    signed char *signs;
    char *workspace; /* of the solves */
    struct arena arena;
};

/* Frees what `ldl` held before. The pencil must be assembled. A frugal factorization gives the
 * same bits a little more slowly, and holds only the rows that are still to be read in double. */
hpc_status ldl_factor(struct context *ctx, const struct plan *plan, const struct pencil *pencil,
                      struct combination matrix, enum storage storage, bool frugal,
                      struct ldl *ldl);
void ldl_free(struct ldl *ldl);

/* The memory of a factor with the workspace of its solves, and the most while it is computed. */
double ldl_stored_bytes(const struct plan *plan, enum storage storage);
double ldl_peak_bytes(const struct plan *plan, enum storage storage, bool frugal);

/* Takes the workspace of the solves from the factor's arena. */
void ldl_prepare_solves(const struct plan *plan, struct ldl *ldl);

/* Overwrites B with multiplier D A^-1 D B, where D = diag(scale). */
void ldl_solve(const struct context *ctx, const struct plan *plan, const struct ldl *ldl,
               const double *scale, double multiplier, struct block b);

#endif
