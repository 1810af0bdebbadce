/* Step 6 of the paper: the global preconditioner, then the local one for localized pairs. */
#include "iteration/inner.h"
#include "iteration/iteration.h"

/* The paper's constants. */
static const double LOCALIZED_RESIDUAL = 0.1, LOCALIZED_CHANGE = 0.1, ETA = 0.25;
/* `hybrid` turns to the inner solver when an iteration leaves more than this of a residual. */
static const double POOR_REDUCTION = 0.5;

static bool gets_local_step(const struct iteration *it, int j)
{
    const struct pairs *p = &it->pairs;
    bool localized =
        p->residuals[j] <= LOCALIZED_RESIDUAL && fabs(p->values[j] - it->earlier_values[j]) <=
                                                     LOCALIZED_CHANGE * fabs(it->earlier_values[j]);
    if (it->goal.method != HPC_METHOD_HYBRID)
        return localized && it->goal.method != HPC_METHOD_GLOBAL;
    return localized && j < it->goal.tight && it->ctx->report.outer_iterations > 1 &&
           p->norms[j] > POOR_REDUCTION * it->earlier_norms[j];
}

/* Step 6(a) on the columns `which` of W. */
static void precondition_globally(struct iteration *it, struct block w, const int *which, int count,
                                  struct block spare)
{
    hpc_phase phase = hpc_enter_phase(it->ctx, HPC_PHASE_GLOBAL);
    double *values = it->space.spare_values;
    for (int k = 0; k < count; k++) values[k] = it->pairs.values[it->active[which[k]]];
    if (count == w.columns) {
        it->op->precondition_pairs(it->op->self, w, values);
    } else if (count > 0) {
        block_select(it->ctx, spare = repacked(spare, count), w, which);
        it->op->precondition_pairs(it->op->self, spare, values);
        block_place(w, which, spare);
    }
    hpc_enter_phase(it->ctx, phase);
}

static hpc_status run_inner_solver(struct iteration *it, struct inner *inner)
{
    if (it->goal.method != HPC_METHOD_HYBRID) return inner_minres(inner);
    const struct subspace *space = &it->space;
    const struct block y = corner_of(space->coefficients, space->size, space->ritz_count);
    const struct block x = block_take(inner->arena, it->op->n, y.columns),
                       sx = columns_of(it->sx, 0, y.columns);
    if (inner->arena->failed) return hpc_no_memory(it->ctx);
    block_multiply(it->ctx, x, PRODUCT_SET, space->v, y);
    block_multiply(it->ctx, sx, PRODUCT_SET, space->sv, y);
    return inner_deflated_cg(inner, x, sx);
}

/* Step 6(b) on the columns `which` of W. The paper prints the global shift in its equation, but
 * each pair's own eigenvalue is meant. */
static hpc_status precondition_locally(struct iteration *it, struct arena *arena, struct block w,
                                       const int *which, int count)
{
    const int n = w.rows;
    double *values = hpc_take(arena, count, sizeof(double)),
           *targets = hpc_take(arena, count, sizeof(double));
    int *pair = hpc_take(arena, count, sizeof(int));
    struct inner inner = {
        it->ctx,
        it->op,
        arena,
        it->goal.max_inner,
        values,
        targets,
        block_take(arena, n, count),
        block_take(arena, n, count),
        hpc_take(arena, count, sizeof(int)),
        count,
        {block_take(arena, n, count), block_take(arena, n, count), block_take(arena, n, count)},
        hpc_take(arena, count, sizeof(double))};
    if (arena->failed) return hpc_no_memory(it->ctx);
    for (int k = 0; k < count; k++) {
        int j = pair[k] = it->active[which[k]];
        values[k] = it->pairs.values[j], targets[k] = ETA * it->pairs.norms[j],
        inner.running[k] = k;
    }
    block_select(it->ctx, inner.r, it->r, pair);
    if (it->goal.method != HPC_METHOD_LOCAL) block_select(it->ctx, inner.w, w, which);
    hpc_status status = run_inner_solver(it, &inner);
    block_place(w, which, inner.w);
    return status;
}

static hpc_status find_directions(struct iteration *it, struct arena *arena, struct block w)
{
    int *local = hpc_take(arena, w.columns, sizeof(int)),
        *global = hpc_take(arena, w.columns, sizeof(int));
    if (arena->failed) return hpc_no_memory(it->ctx);
    int local_count = 0, global_count = 0;
    for (int k = 0; k < w.columns; k++) {
        bool is_local = gets_local_step(it, it->active[k]) &&
                        (it->goal.method != HPC_METHOD_HYBRID || local_count < it->goal.max_local);
        if (is_local) local[local_count++] = k;
        if (!is_local || it->goal.method != HPC_METHOD_LOCAL) global[global_count++] = k;
    }
    precondition_globally(it, w, global, global_count, it->sx);
    hpc_phase phase = hpc_enter_phase(it->ctx, HPC_PHASE_LOCAL);
    hpc_status status =
        local_count ? precondition_locally(it, arena, w, local, local_count) : HPC_OK;
    hpc_enter_phase(it->ctx, phase);
    return status;
}

hpc_status search_directions(struct iteration *it, struct block w)
{
    struct arena scratch = {0};
    block_select(it->ctx, w, it->r, it->active);
    hpc_status status = find_directions(it, &scratch, w);
    hpc_release(&scratch);
    return status;
}
