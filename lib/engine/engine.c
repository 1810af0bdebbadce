/* A solve from end to end, behind the table of calls.h. */
#include "engine/engine.h"

#include "engine/calls.h"

#include <stdio.h>

static hpc_status apply_exact_hamiltonian(void *self, struct block x, struct block y)
{
    struct engine *e = self;
    return pencil_apply_exactly(e->ctx, &e->pencil, x, y);
}

static hpc_status apply_hamiltonian(void *self, struct block x, struct block y)
{
    struct engine *e = self;
    hpc_status status = pencil_apply_hamiltonian(e->ctx, &e->pencil, x, y);
    if (e->overlap_singular) add_regularization(e, x, y);
    return status;
}

static hpc_status apply_overlap(void *self, struct block x, struct block y)
{
    struct engine *e = self;
    return pencil_apply_overlap(e->ctx, &e->pencil, x, y);
}

static void apply_preconditioner(void *self, struct block b)
{
    struct engine *e = self;
    e->ctx->report.columns_preconditioner += b.columns;
    if (e->k.ldl.storage)
        ldl_solve(e->ctx, &e->plan, &e->k.ldl, e->pencil.scale, e->k.multiplier, b);
}

static hpc_status rounding_levels(void *self, struct block x, const double *values, double *levels)
{
    struct engine *e = self;
    return pencil_rounding_levels(e->ctx, &e->pencil, x, values, levels);
}

static hpc_status begin_step(struct engine *e, struct context *ctx, struct problem *problem)
{
    const bool first = !e->ctx;
    e->ctx = ctx;
    e->step++;
    hpc_status status = pencil_begin_step(ctx, &e->pencil, problem);
    if (first) {
        e->operators = (struct operators){problem->n,         e,
                                          apply_hamiltonian,  apply_exact_hamiltonian,
                                          apply_overlap,      apply_preconditioner,
                                          precondition_pairs, rounding_levels,
                                          e->pencil.weights,  e->pencil.scale,
                                          ROUNDING_NOISE};
        e->iteration = (struct iteration){.ctx = ctx, .op = &e->operators};
    }
    return status;
}

static hpc_status iterate_from_callers_start(struct engine *e, const struct sparse *given)
{
    struct arena scratch = {0};
    struct block start = block_take(&scratch, given->rows, given->columns);
    if (scratch.failed) return hpc_no_memory(e->ctx);
    for (int i = 0; i < given->rows; i++)
        for (int64_t k = given->starts[i]; k < given->starts[i + 1]; k++)
            row_of(start, i)[given->indices[k]] = sparse_value(given, k);
    hpc_status status = solve_iteratively(e, start);
    hpc_release(&scratch);
    return status;
}

/* With S badly conditioned the dense pairs may miss the tolerance; the iteration then polishes
 * them. */
static hpc_status solve_dense_and_polish(struct engine *e)
{
    hpc_report *report = &e->ctx->report;
    struct subspace_shape unused;
    bool confirmed = false;
    hpc_status status = choose_shape(e, HPC_METHOD_DENSE, &unused);
    if (status == HPC_OK) status = solve_dense(e, &confirmed);
    if (status != HPC_OK) return status;
    report->converged = confirmed;
    e->iteration.space.size = 0;
    if (!confirmed) status = solve_iteratively(e, e->dense.vectors);
    if (report->complete < 0 && report->converged) report->complete = 1;
    e->uncounted_steps = 0;
    return status;
}

static hpc_status explain_failure(const struct engine *e)
{
    struct context *ctx = e->ctx;
    const struct pairs *pairs = e->pairs;
    const struct goal *goal = &e->iteration.goal;
    const int failed = pairs->wanted - pairs_meeting(pairs, ctx->options.tolerance);
    char list[128] = "";
    for (int j = 0, length = 0; j < pairs->wanted && length < 80; j++)
        if (!pair_meets(pairs, j, ctx->options.tolerance))
            length += snprintf(list + length, sizeof list - length,
                               length > 70 ? ", ..."
                               : length    ? ", %d"
                                           : "%d",
                               j + 1);
    const char *advice = ctx->report.outer_iterations < goal->max_outer
                             ? "Try a looser tolerance, more extra vectors, or the dense method"
                         : goal->method == HPC_METHOD_HYBRID
                             ? "Try a higher limit on outer iterations"
                             : "Try the hybrid method, or a higher limit on outer iterations";
    if (failed)
        hpc_set_error(ctx, HPC_OPERAND_NONE,
                      "%d of %d eigenpairs (%s) stalled after %d outer iterations, with residuals "
                      "up to %.1e for a tolerance of %.1e. %s",
                      failed, pairs->wanted, list, ctx->report.outer_iterations,
                      worst_residual(pairs), ctx->options.tolerance, advice);
    else
        hpc_set_error(
            ctx, HPC_OPERAND_NONE, "%s. %s",
            ctx->report.complete == 0
                ? "an inertia count shows eigenvalues that the search for them did not find"
                : "the eigenvectors could not be made S-orthonormal",
            advice);
    return HPC_NOT_CONVERGED;
}

static hpc_status conclude(const struct engine *e)
{
    hpc_report *report = &e->ctx->report;
    const struct pairs *pairs = e->pairs;
    report->residual_end = worst_residual(pairs);
    for (int j = 0; j < pairs->wanted; j++)
        report->rounding_level_pairs +=
            pair_meets(pairs, j, report->tolerance) && pairs->residuals[j] > report->tolerance;
    report->converged = report->converged && report->complete != 0 &&
                        pairs_meeting(pairs, report->tolerance) == pairs->wanted;
    report->overlap_singular = e->overlap_singular;
    report->factor_entries = e->plan.entries, report->factor_flops = PARTS * PARTS * e->plan.flops;
    if (e->k.step)
        report->shift = e->k.shift, report->perturbed_pivots = e->k.ldl.inertia.perturbed;
    return report->converged ? HPC_OK : explain_failure(e);
}

static hpc_status solve(void *engine, struct context *ctx, struct problem *problem)
{
    struct engine *e = engine;
    hpc_status status = begin_step(e, ctx, problem);
    if (status != HPC_OK) return status;
    ctx->report.method = choose_method(e);
    status = ctx->report.method == HPC_METHOD_DENSE
                 ? solve_dense_and_polish(e)
                 : iterate_from_callers_start(e, &problem->start);
    return status == HPC_OK ? conclude(e) : status;
}

static hpc_status estimate_memory(void *engine, struct context *ctx, struct problem *problem,
                                  int64_t *bytes)
{
    struct engine *e = engine;
    struct subspace_shape shape;
    hpc_status status = begin_step(e, ctx, problem);
    if (status != HPC_OK) return status;
    const hpc_method method = choose_method(e);
    if (method != HPC_METHOD_DENSE) status = ensure_plan(e);
    if (status != HPC_OK) return status;
    choose_shape(e, method, &shape); /* if nothing fits the limit, this is the smallest shape */
    *bytes = (int64_t)memory_needed(e, method, shape);
    return HPC_OK;
}

static void results(const void *engine, const double **values, const double **residuals)
{
    const struct engine *e = engine;
    *values = e->pairs->values, *residuals = e->pairs->residuals;
}

static void copy_vectors(const void *engine, void *by_columns)
{
    const struct block x = ((const struct engine *)engine)->vectors;
    for (int first = 0; first < x.rows; first += 64)
        for (int j = 0; j < x.columns; j++)
            for (int i = first; i < imin(first + 64, x.rows); i++)
                ((scalar *)by_columns)[(size_t)j * x.rows + i] = row_of(x, i)[j];
}

static void free_engine(void *engine)
{
    struct engine *e = engine;
    pencil_free(&e->pencil);
    hpc_plan_free(&e->plan);
    ldl_free(&e->k.ldl);
    drop_slices(e);
    iteration_free(&e->iteration);
    hpc_release(&e->dense.basis_arena);
    hpc_release(&e->dense.result_arena);
    hpc_release(&e->arena);
}

const struct engine_calls HPC_NAME(engine) = {
    HPC_COMPLEX, sizeof(struct engine), solve, estimate_memory, results, copy_vectors, free_engine};
