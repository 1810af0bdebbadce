/* One step by iteration: start, converge, verify. */
#include "engine/engine.h"

/* A preconditioner is tried for at least this many columns, however cheap a new one is. */
enum { LEAST_PATIENCE = 12, MAX_RESCUES = 3, FIRST_IDLE_LIMIT = 4 };

static struct goal choose_goal(const struct engine *e, hpc_method method)
{
    const hpc_options *options = &e->ctx->options;
    /* The limits of the paper's experiments. `hybrid` ends by stalling long before its own. */
    static const int limits[][2] = {[HPC_METHOD_HYBRID] = {2000, 3},
                                    [HPC_METHOD_PAPER] = {20, 20},
                                    [HPC_METHOD_GLOBAL] = {200, 0},
                                    [HPC_METHOD_LOCAL] = {100, 500}};
    return (struct goal){.method = method,
                         .max_outer = options->max_outer ? options->max_outer : limits[method][0],
                         .max_inner = options->max_inner ? options->max_inner : limits[method][1],
                         .tolerance = options->tolerance,
                         .tight = options->eigenpairs,
                         .watch_extras = method == HPC_METHOD_HYBRID};
}

/* As with renting skis: factor again once as much has been wasted as a factorization costs. */
static double patience(const struct engine *e)
{
    bool can_improve = isnan(e->ctx->options.shift) || e->k.step != e->step;
    if (e->iteration.goal.method != HPC_METHOD_HYBRID || !can_improve) return INFINITY;
    const double columns = e->shifts * e->plan.flops / column_flops(e);
    return larger(columns, e->shifts > 1 ? LEAST_PATIENCE
                                         : larger(LEAST_PATIENCE, e->ctx->options.eigenpairs));
}

static hpc_status refactor_in_place(struct engine *e)
{
    return place_shift(e, e->k.shift, e->pencil.magnitude / 64, e->ctx->options.eigenpairs);
}

static hpc_status serve_active_pairs(struct engine *e)
{
    const struct iteration *it = &e->iteration;
    const int last = it->pairs.wanted - 1;
    if (it->active_count == 0) return move_shift(e, 0, last);
    return move_shift(e, imin(it->active[0], last), imin(it->active[it->active_count - 1], last));
}

/* The next step will need every pair again, so a lone shift serves all before it favours some. */
static hpc_status hasten(struct engine *e, int earlier_tries)
{
    if (!isnan(e->ctx->options.shift)) return refactor_in_place(e);
    if (e->shifts > 1) return place_slices(e);
    return earlier_tries ? serve_active_pairs(e) : move_shift(e, 0, e->iteration.pairs.wanted - 1);
}

/* Rules out each cause of a stall: S, single precision, the shift, and rounding errors. */
static hpc_status rescue(struct engine *e, bool *converged)
{
    e->k.needs_double = true, e->shifts = 1;
    drop_slices(e);
    hpc_status status = test_overlap(e);
    if (status == HPC_OK) status = serve_active_pairs(e);
    if (status == HPC_OK) status = iteration_finish(&e->iteration);
    return status == HPC_OK && has_room_to_refine(e) ? refine_pairs(e, converged) : status;
}

static double worst_error(const struct iteration *it)
{
    double worst = 0;
    for (int k = 0; k < it->active_count; k++)
        worst = larger(worst, it->pairs.errors[it->active[k]]);
    return worst;
}

/* The regularization must not show, and a pair at rounding level may still gain digits. */
static bool needs_refinement(struct engine *e)
{
    return e->overlap_singular ||
           (worst_residual(&e->iteration.pairs) > e->ctx->options.tolerance &&
            e->iteration.goal.method == HPC_METHOD_HYBRID && has_room_to_refine(e));
}

hpc_status converge(struct engine *e, enum outcome *outcome)
{
    struct iteration *it = &e->iteration;
    hpc_status status = HPC_OK;
    double error_at_stall = INFINITY;
    bool refined = false;
    *outcome = STALLED;
    for (int rescues = 0, slow_spells = 0; status == HPC_OK;) {
        if (*outcome == STALLED) it->progress = (struct progress){INFINITY, INFINITY, 0};
        it->goal.max_idle = FIRST_IDLE_LIMIT << rescues;
        if (!e->k.ldl.storage) status = refactor_in_place(e);
        it->goal.patience = patience(e), it->goal.max_local = affordable_local_steps(e);
        if (status == HPC_OK) status = iteration_run(it, outcome);
        if (status == HPC_OK && it->space.overlap_suspect) status = test_overlap(e);
        it->space.overlap_suspect = false;
        if (status == HPC_OK && *outcome == CONVERGED && needs_refinement(e)) {
            status = refine_pairs(e, &refined);
            if (!refined) *outcome = STALLED;
        }
        if (status != HPC_OK || *outcome == CONVERGED || *outcome == OUT_OF_ITERATIONS) break;
        if (*outcome == SLOW) {
            status = hasten(e, slow_spells++);
            continue;
        }
        if (worst_error(it) < error_at_stall / 4) error_at_stall = worst_error(it), rescues = 0;
        if (it->goal.method != HPC_METHOD_HYBRID) break;
        status = rescue(e, &refined);
        if (refined) *outcome = CONVERGED;
        if (refined || rescues++ == MAX_RESCUES) break;
    }
    return status == HPC_OK ? iteration_finish(it) : status;
}

/* K would return little but that one eigenvector. */
static bool shift_is_on_eigenvalue(const struct engine *e)
{
    const struct subspace *space = &e->iteration.space;
    double reach = space->values[space->ritz_count - 1] - e->k.shift;
    for (int j = 0; j < space->ritz_count; j++)
        if (fabs(space->values[j] - e->k.shift) < 1e-4 * reach) return true;
    return false;
}

static hpc_status start_cold(struct engine *e)
{
    struct iteration *it = &e->iteration;
    hpc_status status = place_first_shift(e);
    if (status == HPC_OK) status = iteration_start_cold(it);
    if (status == HPC_OK) status = subspace_solve(&it->space);
    if (status != HPC_OK) return status;
    bool wants_paper_shift = it->goal.method != HPC_METHOD_HYBRID && isnan(e->ctx->options.shift);
    if (!wants_paper_shift && !shift_is_on_eigenvalue(e)) return HPC_OK;
    status = move_shift(e, 0, it->pairs.wanted - 1);
    return status == HPC_OK ? iteration_start_cold(it) : status;
}

static hpc_status start_from(struct engine *e, struct block start)
{
    struct iteration *it = &e->iteration;
    const int block = it->space.shape.block;
    subspace_clear(&it->space);
    hpc_status status = iteration_start_warm(it, false);
    for (int first = 0; status == HPC_OK && first < start.columns; first += block)
        status =
            iteration_add_vectors(it, columns_of(start, first, imin(block, start.columns - first)));
    if (status == HPC_OK) status = subspace_solve(&it->space);
    if (status != HPC_OK || e->k.ldl.storage) return status;
    if (it->space.ritz_count < 2 || !isnan(e->ctx->options.shift)) return place_first_shift(e);
    e->k.given_shift = NAN;
    return move_shift(e, 0, imin(it->space.ritz_count, it->pairs.wanted) - 1);
}

static hpc_status start_warm(struct engine *e)
{
    const double shift = e->ctx->options.shift;
    hpc_status status =
        iteration_start_warm(&e->iteration, e->iterated_version != e->pencil.overlap_version);
    return status == HPC_OK && !isnan(shift) && shift != e->k.given_shift ? place_first_shift(e)
                                                                          : status;
}

hpc_status solve_iteratively(struct engine *e, struct block start)
{
    struct iteration *it = &e->iteration;
    const hpc_method method =
        e->ctx->report.method == HPC_METHOD_DENSE ? HPC_METHOD_HYBRID : e->ctx->report.method;
    struct subspace_shape shape;
    it->goal = choose_goal(e, method);
    hpc_status status = choose_shape(e, method, &shape);
    if (status == HPC_OK && e->ctx->options.verify != HPC_VERIFY_NONE) status = test_overlap(e);
    if (status == HPC_OK && e->overlap_singular) status = choose_shape(e, method, &shape);
    if (status == HPC_OK) status = reshape_within_limit(e, shape);
    if (status != HPC_OK) return status;
    e->ctx->report.extra_vectors = shape.block - shape.wanted;

    const bool foreign = start.columns > 0, cold = !foreign && it->space.size == 0;
    hpc_enter_phase(e->ctx, HPC_PHASE_SUBSPACE);
    status = foreign ? start_from(e, start) : cold ? start_cold(e) : start_warm(e);
    e->iterated_version = e->pencil.overlap_version;
    enum outcome outcome = STALLED;
    if (status == HPC_OK) status = converge(e, &outcome);
    if (status == HPC_OK) status = verify_step(e, cold, foreign);
    if (cold) it->waste = 0; /* a cold start is slow with any preconditioner */
    e->pairs = &it->pairs, e->vectors = columns_of(it->space.v, 0, shape.wanted);
    e->ctx->report.converged = status == HPC_OK && it->orthonormal;
    return status;
}
