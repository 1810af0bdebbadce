/* One k-point's state, and the policies around the iteration: which method, where the shift goes,
 * when to factor again, and when to count. */
#ifndef HPC_ENGINE_H
#define HPC_ENGINE_H

#include "factor/ldl.h"
#include "iteration/iteration.h"

#define ensure_plan HPC_NAME(ensure_plan)
#define factor_at HPC_NAME(factor_at)
#define test_overlap HPC_NAME(test_overlap)
#define lower_overlap_noise HPC_NAME(lower_overlap_noise)
#define refuse_overlap HPC_NAME(refuse_overlap)
#define note_singular_overlap HPC_NAME(note_singular_overlap)
#define add_regularization HPC_NAME(add_regularization)
#define largest_size HPC_NAME(largest_size)
#define place_first_shift HPC_NAME(place_first_shift)
#define place_shift HPC_NAME(place_shift)
#define move_shift HPC_NAME(move_shift)
#define affordable_shifts HPC_NAME(affordable_shifts)
#define place_slices HPC_NAME(place_slices)
#define drop_slices HPC_NAME(drop_slices)
#define precondition_pairs HPC_NAME(precondition_pairs)
#define converge HPC_NAME(converge)
#define solve_iteratively HPC_NAME(solve_iteratively)
#define refine_pairs HPC_NAME(refine_pairs)
#define solve_dense HPC_NAME(solve_dense)
#define verify_step HPC_NAME(verify_step)
#define search_below HPC_NAME(search_below)
#define guard_sample HPC_NAME(guard_sample)
#define guard_anchor HPC_NAME(guard_anchor)
#define guard_allows HPC_NAME(guard_allows)
#define choose_method HPC_NAME(choose_method)
#define shape_for HPC_NAME(shape_for)
#define choose_shape HPC_NAME(choose_shape)
#define column_flops HPC_NAME(column_flops)
#define memory_needed HPC_NAME(memory_needed)
#define dense_fits HPC_NAME(dense_fits)
#define note_dense_excess HPC_NAME(note_dense_excess)
#define reshape_within_limit HPC_NAME(reshape_within_limit)
#define factor_within_limit HPC_NAME(factor_within_limit)
#define affordable_local_steps HPC_NAME(affordable_local_steps)
#define has_room_for_double HPC_NAME(has_room_for_double)
#define has_room_to_refine HPC_NAME(has_room_to_refine)

/* K = (H - shift S)^-1, of the step at which it was factored. */
struct preconditioner {
    struct ldl ldl;
    double shift, multiplier;
    int step;
    bool needs_double;
    double given_shift; /* the option that it was placed for */
};

/* A further preconditioner, for the pairs below `ceiling` that no lower slice serves. */
struct slice {
    struct ldl ldl;
    double multiplier, ceiling;
};

enum { MAX_SHIFTS = 8 };

/* H times fixed random probes, now and when it was last known what lay below `ceiling`. */
struct guard {
    struct block probes, local[2], low_rank[2];
    double *row_sizes; /* squared, of S times the probes */
    int measured_version;
    bool sampled, anchored;
    double ceiling, lowest, highest, sum; /* the last three of the wanted values then */
    int overlap_version, wanted, block;
};

struct dense {
    struct block basis; /* S-orthonormal */
    struct block vectors;
    struct pairs pairs;
    int overlap_version;
    bool triangular;
    struct arena basis_arena, result_arena;
};

struct engine {
    struct context *ctx;
    struct pencil pencil;
    struct operators operators;
    struct plan plan;
    struct preconditioner k;
    struct slice slices[MAX_SHIFTS - 1];
    int slice_count, shifts; /* in use; and how many shifts there may be, k's included */
    struct iteration iteration;
    struct guard guard;
    struct dense dense;
    const struct pairs *pairs; /* the results */
    struct block vectors;
    int step, uncounted_steps;
    int planned_version, tested_version, iterated_version; /* of the pattern, and twice of S */
    bool overlap_singular;
    struct arena arena;
};

/* Relative to a unit diagonal: what rounding leaves of a dependence among basis functions, and the
 * most negative eigenvalue that S may have. */
static const double ROUNDING_NOISE = 1e-13, LARGEST_NOISE = 1e-8;

/* ---- factorize.c ---- */
hpc_status ensure_plan(struct engine *e);
/* Factors this step's H - shift S into `ldl`; *multiplier undoes its scaling. */
hpc_status factor_at(struct engine *e, double shift, enum storage storage, struct ldl *ldl,
                     double *multiplier);

/* ---- overlap.c ---- */
/* Refuses an indefinite S and measures the noise of a singular one, once for each S. */
hpc_status test_overlap(struct engine *e);
/* For sharper counts, if a further factorization shows S to be far from singular. */
hpc_status lower_overlap_noise(struct engine *e);
hpc_status refuse_overlap(struct engine *e);
void note_singular_overlap(struct engine *e, double noise);
/* Y += X times the multiple of I that factor_at adds to H. */
void add_regularization(const struct engine *e, struct block x, struct block y);
/* The largest squared norm among vectors of the search space, for a unit diagonal of S. */
double largest_size(const struct engine *e, struct block x);

/* ---- shift.c: each leaves a new preconditioner ---- */
hpc_status place_first_shift(struct engine *e);
/* At `target`, or lower in steps of about `stride` until at most `limit` eigenvalues are below. */
hpc_status place_shift(struct engine *e, double target, double stride, int limit);
/* To where it best serves the pairs `first` to `last`, judging by the Ritz values. */
hpc_status move_shift(struct engine *e, int first, int last);

/* ---- slices.c ---- */
int affordable_shifts(const struct engine *e);
/* Spreads the shifts over the wanted Ritz values. The highest is the preconditioner's own. */
hpc_status place_slices(struct engine *e);
void drop_slices(struct engine *e);
void precondition_pairs(void *engine, struct block b, const double *values);

/* ---- iterative.c ---- */
/* `start` may have no columns. */
hpc_status solve_iteratively(struct engine *e, struct block start);
/* Runs the iteration to its end, mending the preconditioner on the way. */
hpc_status converge(struct engine *e, enum outcome *outcome);

/* ---- refine.c ---- */
/* Takes the finished iteration's wanted pairs to the tolerance, or as near as it can. */
hpc_status refine_pairs(struct engine *e, bool *converged);

/* ---- dense.c ---- */
hpc_status solve_dense(struct engine *e, bool *confirmed);

/* ---- verify.c ---- */
hpc_status verify_step(struct engine *e, bool cold, bool foreign_start);

/* ---- search.c ---- */
/* Looks for states until there are `count` Ritz values below `shift`, or the block is full. */
hpc_status search_below(struct engine *e, double shift, int count);

/* ---- guard.c ---- */
hpc_status guard_sample(struct engine *e);
void guard_anchor(struct engine *e, double ceiling);
/* Whether H has changed too little for a state from above the ceiling to be among the wanted. */
bool guard_allows(const struct engine *e);

/* ---- sizes.c ---- */
hpc_method choose_method(const struct engine *e);
/* `generosity` runs from 0, the least that works, to 1. */
struct subspace_shape shape_for(const struct engine *e, hpc_method method, double generosity);
/* Real operations for one column of one iteration, in the units of plan.flops. */
double column_flops(const struct engine *e);

/* ---- memory.c ---- */
hpc_status choose_shape(struct engine *e, hpc_method method, struct subspace_shape *shape);
double memory_needed(const struct engine *e, hpc_method method, struct subspace_shape shape);
/* Even if S turns out to be singular. */
bool dense_fits(const struct engine *e);
void note_dense_excess(struct engine *e);
/* These two may free the slices and the preconditioner to make room. */
hpc_status reshape_within_limit(struct engine *e, struct subspace_shape shape);
hpc_status factor_within_limit(struct engine *e, struct combination matrix, enum storage storage,
                               struct ldl *ldl);
int affordable_local_steps(const struct engine *e);
/* Remedies that a solve may get by without. These warn if there is no room. */
bool has_room_for_double(struct engine *e);
bool has_room_to_refine(struct engine *e);

static inline int ritz_values_below(const struct engine *e, double shift)
{
    int count = 0;
    while (count < e->iteration.space.ritz_count && e->iteration.pairs.values[count] < shift)
        count++;
    return count;
}

#endif
