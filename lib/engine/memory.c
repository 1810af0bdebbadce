/* What a solve takes in memory, and how it fits a limit. */
#include "engine/engine.h"

static double bytes_of_sparse(const struct sparse *a)
{
    return (double)sparse_entries(a) * (sizeof(int) + (a->is_complex ? 16 : 8));
}

double memory_needed(const struct engine *e, hpc_method method, struct subspace_shape shape)
{
    const struct pencil *p = &e->pencil;
    const struct bundles *bundles = &p->projectors.bundles;
    const double n = p->n, m = e->ctx->options.eigenpairs, entry = sizeof(scalar);
    const double matrices = bytes_of_sparse(&p->problem->s) + bytes_of_sparse(&p->problem->f) +
                            sizeof(int) * (double)p->groups.first_column[p->groups.graph.nodes] +
                            entry * ((p->s.values ? 2.0 : 1.0) * (double)tile_entries(&p->groups) +
                                     (double)bundles->first_value[bundles->count]);
    if (method == HPC_METHOD_DENSE)
        return matrices + entry * n * (3 * n + 6 * m) + 2 * sizeof(double) * n * n;
    const double capacity = shape.capacity;
    const double vectors =
        entry * (n * (3 * capacity + 3.0 * shape.block + m) + 10 * capacity * capacity);
    /* The stored factor in single precision, beside one that is being computed in double. */
    const double factors =
        entry * (1.5 * (double)e->plan.entries + 24.0 * (e->plan.owners + 1) * e->plan.order);
    return matrices + vectors + factors;
}

hpc_status choose_shape(struct engine *e, hpc_method method, struct subspace_shape *shape)
{
    const double limit = (double)e->ctx->options.memory_limit;
    const bool needs_plan = method != HPC_METHOD_DENSE && !e->plan.order;
    hpc_status status = needs_plan ? ensure_plan(e) : HPC_OK;
    for (int eighths = 8; status == HPC_OK && eighths >= 0; eighths--) {
        const bool may_slice =
            method == HPC_METHOD_HYBRID && isnan(e->ctx->options.shift) && !e->k.needs_double;
        e->shifts = may_slice ? imax(1, affordable_shifts(e) * eighths / 8) : 1;
        if (e->slice_count >= e->shifts) drop_slices(e);
        *shape = shape_for(e, method, eighths / 8.0);
        if (limit == 0 || memory_needed(e, method, *shape) <= limit) return HPC_OK;
    }
    if (status != HPC_OK) return status;
    hpc_set_error(e->ctx, HPC_OPERAND_OPTIONS,
                  "the solver needs at least %.0f MB of memory, but its limit is %.0f MB",
                  ceil(memory_needed(e, method, *shape) / 1e6), limit / 1e6);
    return HPC_NO_MEMORY;
}
