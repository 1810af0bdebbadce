#ifndef HPC_COMPLEX
#define HPC_COMPLEX 1 /* for tools that read the file once */
#endif

#include "../trial.h"

#include "api/solver.h"
#include "engine/engine.h"
#include "input/intake.h"

static hpc_status factor_and_solve(struct trial *t, struct engine *e)
{
    const int n = e->pencil.n;
    hpc_status status = factor_at(e, t->shift, t->in_single ? STORE_SINGLE : STORE_DOUBLE,
                                  &e->k.ldl, &e->k.multiplier);
    const struct combination matrix = {e->k.multiplier, -t->shift * e->k.multiplier, 0};
    if (status == HPC_OK && t->frugal)
        status =
            ldl_factor(e->ctx, &e->plan, &e->pencil, matrix, e->k.ldl.storage, true, &e->k.ldl);
    const struct block b = block_take(&e->arena, n, t->columns);
    if (status != HPC_OK || e->arena.failed) return HPC_NO_MEMORY;
    t->negative = e->k.ldl.inertia.negative, t->perturbed = e->k.ldl.inertia.perturbed;
    t->threads_used = e->plan.owners;
    for (int k = 0; k < n * t->columns; k++) row_of(b, k % n)[k / n] = (scalar)t->b[k];
    ldl_solve(e->ctx, &e->plan, &e->k.ldl, e->pencil.scale, e->k.multiplier, b);
    for (int k = 0; k < n * t->columns; k++) t->x[k] = row_of(b, k % n)[k / n];
    return HPC_OK;
}

hpc_status HPC_NAME(run_trial)(struct trial *t)
{
    hpc_options options;
    hpc_options_init(&options, sizeof options);
    options.eigenpairs = 1, options.kernels = t->kernels, options.threads = t->threads;
    struct context ctx = {0};
    struct problem problem = {.n = t->model->h.rows};
    struct engine e = {.ctx = &ctx};
    hpc_status status = hpc_adopt_options(&ctx, &options);
    if (status == HPC_OK) status = hpc_problem_set_overlap(&ctx, &problem, view(t->model->s));
    if (status == HPC_OK)
        status = hpc_problem_set_projectors(&ctx, &problem, view(t->model->f), view(t->model->g));
    if (status == HPC_OK)
        status = hpc_intake_hermitian(&ctx, &problem.step_arena, view(t->model->h), HPC_OPERAND_H,
                                      &problem.h);
    if (status == HPC_OK) status = pencil_begin_step(&ctx, &e.pencil, &problem);
    if (status == HPC_OK) status = factor_and_solve(t, &e);
    HPC_NAME(engine).free(&e);
    hpc_problem_free(&problem);
    return status;
}
