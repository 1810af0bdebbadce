/* LABPSD (Cai, Bai, Pask and Sukumar), with its rivals and our improvements as settings of one
 * loop. docs/algorithm.md lists the departures from the paper. */
#ifndef HPC_ITERATION_H
#define HPC_ITERATION_H

#include "iteration/locking.h"

#define iteration_reshape HPC_NAME(iteration_reshape)
#define iteration_free HPC_NAME(iteration_free)
#define iteration_start_cold HPC_NAME(iteration_start_cold)
#define iteration_start_warm HPC_NAME(iteration_start_warm)
#define iteration_add_vectors HPC_NAME(iteration_add_vectors)
#define iteration_fill HPC_NAME(iteration_fill)
#define iteration_explore HPC_NAME(iteration_explore)
#define iteration_run HPC_NAME(iteration_run)
#define iteration_finish HPC_NAME(iteration_finish)
#define search_directions HPC_NAME(search_directions)

enum outcome {
    CONVERGED,
    OUT_OF_ITERATIONS,
    SLOW,   /* more work was wasted than `patience` allows */
    STALLED /* the last iterations brought nothing */
};

/* What a run aims for. */
struct goal {
    hpc_method method;
    int max_outer, max_inner, max_idle;
    double tolerance;
    int tight;         /* pairs that must meet it: m, or more in a search for missed states */
    bool watch_extras; /* the other pairs must be known well enough not to hide a wanted one */
    int max_local;     /* pairs that `hybrid` may hand to the inner solver at a time */
    double patience;   /* in columns */
};

/* The best that has been reached, and the iterations since. It outlasts a new preconditioner. */
struct progress {
    double least_error, trace;
    int idle;
};

struct iteration {
    struct context *ctx;
    const struct operators *op;
    struct goal goal;
    struct progress progress;
    struct subspace space;
    struct pairs pairs;
    struct locking locking;
    double *earlier_values, *earlier_norms; /* of the iteration before */
    int *active, active_count;              /* the pairs that have not converged */
    struct block r, sx, w;                  /* residuals, S X and search directions */
    bool finished; /* V begins with the Ritz vectors, and `pairs` is theirs */
    bool orthonormal;
    double waste; /* columns spent beyond what a good preconditioner would have needed */
};

/* Allocates for this shape, keeping as many of the present vectors as fit. */
hpc_status iteration_reshape(struct iteration *it, struct subspace_shape shape);
void iteration_free(struct iteration *it);

/* Ways to begin a step: from smoothed random vectors, or from those of the step before. */
hpc_status iteration_start_cold(struct iteration *it);
hpc_status iteration_start_warm(struct iteration *it, bool new_overlap);

/* Adds the columns of W, which it overwrites, to the search space. */
hpc_status iteration_add_vectors(struct iteration *it, struct block w);

/* Adds random vectors until the space holds a whole block, or all that S allows. */
hpc_status iteration_fill(struct iteration *it);

/* Adds a Krylov space of fresh random vectors, rich in the states near the shift. */
hpc_status iteration_explore(struct iteration *it, int count);

/* Iterates until there is an outcome. After CONVERGED it is finished; it may be run again. */
hpc_status iteration_run(struct iteration *it, enum outcome *outcome);

/* Forms the Ritz vectors and measures them directly. */
hpc_status iteration_finish(struct iteration *it);

/* Fills W with a search direction for each active pair. */
hpc_status search_directions(struct iteration *it, struct block w);

#endif
