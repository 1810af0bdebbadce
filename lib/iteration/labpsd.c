/* The outer loop. */
#include "iteration/iteration.h"

#include <float.h>
#include <string.h>

/* What a well-placed, fresh preconditioner leaves of a residual in one iteration. */
static const double GOOD_REDUCTION = 0.3, POOR_WHEN_LOCKED = 0.7;
/* A narrow block takes about as long as this many columns, since the matrices must be read, or as
 * a third of the pairs, since the reduced problem must be solved. */
enum { FEWEST_COLUMNS = 8 };

static int measured_pairs(const struct iteration *it)
{
    return it->goal.watch_extras ? it->space.ritz_count
                                 : imin(it->goal.tight, it->space.ritz_count);
}

static struct block ritz_coefficients(const struct iteration *it)
{
    return corner_of(it->space.coefficients, it->space.size, measured_pairs(it));
}

/* R = H X - S X diag(values) */
static void form_residuals(struct iteration *it)
{
    const struct block y = ritz_coefficients(it), r = columns_of(it->r, 0, y.columns),
                       sx = columns_of(it->sx, 0, y.columns);
    block_multiply(it->ctx, r, PRODUCT_SET, it->space.hv, y);
    block_multiply(it->ctx, sx, PRODUCT_SET, it->space.sv, y);
    pairs_measure(it->ctx, &it->pairs, it->op->scale, r, sx, r);
    if (isnan(it->ctx->report.residual_start))
        it->ctx->report.residual_start = worst_residual(&it->pairs);
}

static hpc_status rayleigh_ritz(struct iteration *it)
{
    const size_t bytes = it->space.shape.block * sizeof(double);
    memcpy(it->earlier_values, it->pairs.values, bytes);
    memcpy(it->earlier_norms, it->pairs.norms, bytes);
    if (it->locking.count)
        return locking_solve(&it->locking, &it->space, &it->pairs, it->r,
                             (struct block[]){it->w, it->sx});
    hpc_status status = iteration_fill(it);
    if (status == HPC_OK) status = subspace_solve(&it->space);
    if (status != HPC_OK) return status;
    memcpy(it->pairs.values, it->space.values, it->space.ritz_count * sizeof(double));
    form_residuals(it);
    return HPC_OK;
}

static void select_active(struct iteration *it)
{
    const struct pairs *p = &it->pairs;
    it->active_count = 0;
    for (int j = 0; j < measured_pairs(it); j++) {
        bool clear_of_wanted =
            j >= it->goal.tight && p->errors[j] < p->values[j] - p->values[p->wanted - 1];
        if (!pair_meets(p, j, it->goal.tolerance) && !clear_of_wanted)
            it->active[it->active_count++] = j;
    }
}

static hpc_status find_rounding_levels(struct iteration *it)
{
    const struct block y = ritz_coefficients(it), x = repacked(it->w, y.columns);
    block_multiply(it->ctx, x, PRODUCT_SET, it->space.v, y);
    return it->op->rounding_levels(it->op->self, x, it->pairs.values, it->pairs.levels);
}

/* Progress is a smaller worst residual, or Ritz values that still fall markedly. */
static void track_progress(struct iteration *it, struct progress *progress)
{
    const struct pairs *p = &it->pairs;
    double error = 0, trace = 0, drop = 0;
    for (int k = 0; k < it->active_count; k++) {
        const int j = it->active[k];
        error = larger(error, p->errors[j]), drop += it->earlier_values[j] - p->values[j];
    }
    for (int j = 0; j < measured_pairs(it); j++) trace += p->values[j];
    /* Idle extra pairs may go on falling for ever, so the active ones must fall too. */
    const double marked = 0.1 * error + 1e3 * DBL_EPSILON * pairs_scale(p) * p->wanted;
    bool fell = progress->trace - trace > marked && drop > marked / 8;
    progress->idle = error < 0.8 * progress->least_error || fell ? 0 : progress->idle + 1;
    if (progress->idle == 0)
        progress->least_error = error, progress->trace = fmin(trace, progress->trace);
}

/* What the iteration just made has left of the slowest pair's residual. */
static double worst_reduction(const struct iteration *it)
{
    double reduction = 0;
    for (int k = 0; k < it->active_count; k++) {
        int j = it->active[k];
        if (j < it->goal.tight)
            reduction = larger(reduction, fmin(1, it->pairs.norms[j] / it->earlier_norms[j]));
    }
    return reduction;
}

/* Charges that iteration for the share by which it fell short. */
static void count_waste(struct iteration *it, int columns)
{
    const double reduction = worst_reduction(it);
    if (reduction > GOOD_REDUCTION)
        it->waste += imax(columns, imax(FEWEST_COLUMNS, it->pairs.wanted * 0.33)) *
                     (1 - log(reduction) / log(GOOD_REDUCTION));
}

static hpc_status notify_monitor(const struct iteration *it)
{
    struct context *ctx = it->ctx;
    const struct pairs *p = &it->pairs;
    hpc_progress progress = {sizeof progress,
                             ctx->report.outer_iterations,
                             ctx->report.inner_iterations,
                             p->wanted,
                             pairs_meeting(p, ctx->options.tolerance),
                             p->values,
                             p->residuals};
    if (!ctx->options.monitor || !ctx->options.monitor(ctx->options.monitor_context, &progress))
        return HPC_OK;
    hpc_set_error(ctx, HPC_OPERAND_NONE, "cancelled by the monitor");
    return HPC_CANCELLED;
}

/* Steps 2 to 5 and 7 to 11 of the paper: the Ritz pairs of the space, and which are not done. */
static hpc_status assess(struct iteration *it, struct progress *progress)
{
    hpc_status status = rayleigh_ritz(it);
    if (status != HPC_OK) return status;
    select_active(it);
    track_progress(it, progress);
    if (it->active_count > 0 && progress->idle == 2) {
        status = find_rounding_levels(it);
        select_active(it);
    }
    return status == HPC_OK ? notify_monitor(it) : status;
}

/* Step 6: a search direction for each active pair, which joins the space. */
static hpc_status expand(struct iteration *it)
{
    struct context *ctx = it->ctx;
    const struct block w = repacked(it->w, it->active_count);
    ctx->report.outer_iterations++;
    hpc_status status = search_directions(it, w);
    if (status != HPC_OK) return status;
    struct subspace *space = &it->space;
    /* Steepest descent proper forgets its earlier directions. */
    const bool forgets = it->goal.method != HPC_METHOD_HYBRID && space->size > space->ritz_count;
    if (forgets || space->size + w.columns > space->shape.capacity) {
        it->locking.count = 0;
        status = subspace_restart(space, true);
    } else if (it->progress.idle > 0 ||
               (it->locking.count && worst_reduction(it) > POOR_WHEN_LOCKED)) {
        it->locking.count = 0; /* what is left of the residuals may lie along locked vectors */
    } else if (!it->locking.count) {
        locking_begin(&it->locking, space, &it->pairs, it->goal.tolerance);
    }
    subspace_mark(space, MARK_LAST_ITERATION);
    return status == HPC_OK ? subspace_append(space, w, it->progress.idle > 0) : status;
}

hpc_status iteration_finish(struct iteration *it)
{
    if (it->finished) return HPC_OK;
    const int m = it->pairs.wanted;
    hpc_status status = subspace_restart(&it->space, false);
    it->finished = true, it->locking.count = 0;
    if (status != HPC_OK) return status;
    return pairs_confirm(it->ctx, it->op, &it->pairs, columns_of(it->space.v, 0, m),
                         columns_of(it->r, 0, m), columns_of(it->space.sv, 0, m), &it->orthonormal);
}

/* Rounding errors have crept into the products, or the space is to be used again. */
static hpc_status reopen(struct iteration *it)
{
    it->finished = false;
    return subspace_readmit(&it->space, true);
}

hpc_status iteration_run(struct iteration *it, enum outcome *outcome)
{
    hpc_status status = it->finished ? reopen(it) : HPC_OK;
    for (int columns = 0, refutations = 0; status == HPC_OK;) {
        status = assess(it, &it->progress);
        if (status != HPC_OK) break;
        if (columns > 0) count_waste(it, columns);
        columns = it->active_count;
        if (columns == 0) {
            status = iteration_finish(it);
            bool confirmed =
                it->orthonormal &&
                pairs_meeting(&it->pairs, it->ctx->options.tolerance) == it->pairs.wanted;
            *outcome = confirmed ? CONVERGED : STALLED;
            if (status != HPC_OK || confirmed || ++refutations > 2) break;
            status = reopen(it);
            continue;
        }
        *outcome = it->ctx->report.outer_iterations >= it->goal.max_outer ? OUT_OF_ITERATIONS
                   : it->progress.idle >= it->goal.max_idle && it->goal.method == HPC_METHOD_HYBRID
                       ? STALLED
                   : it->waste > it->goal.patience ? SLOW
                                                   : CONVERGED;
        if (*outcome != CONVERGED) break;
        status = expand(it);
    }
    return status;
}
