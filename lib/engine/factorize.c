/* Factorizations of this step's pencil. */
#include "engine/engine.h"

hpc_status ensure_plan(struct engine *e)
{
    hpc_status status = pencil_assemble(e->ctx, &e->pencil);
    if (status != HPC_OK || (e->plan.order && e->planned_version == e->pencil.pattern_version))
        return status;
    ldl_free(&e->k.ldl); /* it cannot be applied without its plan */
    drop_slices(e);
    hpc_plan_free(&e->plan);
    e->planned_version = e->pencil.pattern_version;
    hpc_phase phase = hpc_enter_phase(e->ctx, HPC_PHASE_ORDERING);
    status = hpc_plan_build(e->ctx, &e->pencil.groups, &e->pencil.projectors.bundles, &e->plan);
    hpc_enter_phase(e->ctx, phase);
    return status;
}

/* Dependent basis functions give H and S a common null space, so that H - shift S is singular at
 * every shift. A multiple of I above the noise sends those directions to plus infinity. */
hpc_status factor_at(struct engine *e, double shift, enum storage storage, struct ldl *ldl,
                     double *multiplier)
{
    hpc_status status = ensure_plan(e);
    if (status != HPC_OK) return status;
    *multiplier = 1 / larger(e->pencil.magnitude, fabs(shift));
    struct combination matrix = {*multiplier, -shift * *multiplier, e->operators.overlap_noise};
    if (storage == STORE_NOTHING)
        e->ctx->report.inertia_counts++;
    else
        e->ctx->report.factorizations++;
    hpc_phase phase = hpc_enter_phase(e->ctx, storage == STORE_NOTHING ? HPC_PHASE_VERIFICATION
                                                                       : HPC_PHASE_FACTORIZATION);
    status = factor_within_limit(e, matrix, storage, ldl);
    hpc_enter_phase(e->ctx, phase);
    return status;
}
