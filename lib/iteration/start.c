/* Storage for the iteration, and the vectors that it starts from. */
#include "iteration/iteration.h"

#include <string.h>

enum { SMOOTHINGS = 2, KRYLOV_STEPS = 4 };

static hpc_status allocate(struct iteration *it, struct subspace_shape shape)
{
    struct arena *arena = &it->space.arena;
    const int n = it->op->n, block = shape.block;
    it->space.ctx = it->ctx, it->space.op = it->op;
    pairs_allocate(arena, shape.wanted, block, &it->pairs);
    it->earlier_values = hpc_take(arena, block, sizeof(double));
    it->earlier_norms = hpc_take(arena, block, sizeof(double));
    it->active = hpc_take(arena, block, sizeof(int));
    it->r = block_take(arena, n, block), it->sx = block_take(arena, n, block),
    it->w = block_take(arena, n, block);
    locking_allocate(arena, shape, &it->locking);
    return subspace_allocate(&it->space, shape);
}

hpc_status iteration_reshape(struct iteration *it, struct subspace_shape shape)
{
    if (memcmp(&shape, &it->space.shape, sizeof shape) == 0) return HPC_OK;
    struct subspace old = it->space;
    *it = (struct iteration){.ctx = it->ctx, .op = it->op, .goal = it->goal};
    hpc_status status = allocate(it, shape);
    if (status == HPC_OK) {
        int kept = it->space.size = imin(old.size, shape.block + shape.recycled);
        if (kept) block_copy(it->ctx, columns_of(it->space.v, 0, kept), old.v);
        if (kept) block_copy(it->ctx, columns_of(it->space.sv, 0, kept), old.sv);
    }
    hpc_release(&old.arena);
    return status;
}

void iteration_free(struct iteration *it) { hpc_release(&it->space.arena); }

static void precondition(struct iteration *it, struct block w)
{
    hpc_phase phase = hpc_enter_phase(it->ctx, HPC_PHASE_GLOBAL);
    it->op->precondition(it->op->self, w);
    hpc_enter_phase(it->ctx, phase);
}

hpc_status iteration_add_vectors(struct iteration *it, struct block w)
{
    struct subspace *space = &it->space;
    hpc_status status = HPC_OK;
    if (space->size + w.columns > space->shape.capacity) {
        bool solved =
            space->with_products == space->size && space->with_projection == space->dimension;
        if (!solved) status = subspace_solve(space);
        if (status == HPC_OK) status = subspace_restart(space, true);
    }
    if (status != HPC_OK) return status;
    return subspace_append(space, w, true);
}

static struct block random_block(struct iteration *it, int count)
{
    struct block w = repacked(it->w, count);
    block_randomize(it->ctx, w, it->op->scale);
    return w;
}

/* W = K S W */
static hpc_status smooth(struct iteration *it, struct block w)
{
    struct block sw = repacked(it->sx, w.columns);
    hpc_phase phase = hpc_enter_phase(it->ctx, HPC_PHASE_PRODUCTS);
    hpc_status status = it->op->overlap(it->op->self, w, sw);
    hpc_enter_phase(it->ctx, phase);
    if (status != HPC_OK) return status;
    block_copy(it->ctx, w, sw);
    precondition(it, w);
    return HPC_OK;
}

hpc_status iteration_fill(struct iteration *it)
{
    struct subspace *space = &it->space;
    hpc_status status = HPC_OK;
    /* Smoothed vectors first; once they add nothing, rough ones, which reach every direction. */
    for (int failures = 0;
         status == HPC_OK && failures < 3 && space->dimension < space->shape.block;) {
        const int before = space->dimension;
        struct block w = random_block(it, space->shape.block - before);
        if (failures == 0) status = smooth(it, w);
        if (status == HPC_OK) status = iteration_add_vectors(it, w);
        failures += space->dimension <= before;
    }
    if (status != HPC_OK || space->dimension >= space->shape.wanted) return status;
    hpc_set_error(it->ctx, HPC_OPERAND_S, "%d eigenpairs are wanted, more than the rank %d of S",
                  space->shape.wanted, space->dimension);
    return HPC_BAD_INPUT;
}

/* K S times the orthonormal directions from `first` on. */
static struct block next_power(struct iteration *it, int first)
{
    const struct subspace *space = &it->space;
    struct block w = repacked(it->w, imin(space->dimension - first, space->shape.block));
    block_multiply(it->ctx, w, PRODUCT_SET, space->sv,
                   columns_of(rows_of(space->transform, 0, space->size), first, w.columns));
    precondition(it, w);
    return w;
}

static void begin_step(struct iteration *it)
{
    memset(it->pairs.levels, 0, it->space.shape.block * sizeof(double));
    it->finished = false;
}

hpc_status iteration_start_cold(struct iteration *it)
{
    begin_step(it);
    subspace_clear(&it->space);
    hpc_status status = iteration_fill(it);
    for (int pass = 1; status == HPC_OK && pass < SMOOTHINGS; pass++) {
        struct block w = next_power(it, 0);
        subspace_clear(&it->space);
        status = subspace_append(&it->space, w, true);
    }
    return status == HPC_OK ? iteration_fill(it) : status;
}

hpc_status iteration_start_warm(struct iteration *it, bool new_overlap)
{
    begin_step(it);
    subspace_mark(&it->space, MARK_STEP_START);
    it->space.with_products = it->space.with_projection = 0;
    const bool sound = it->space.dimension == it->space.size && it->space.drift < HARMLESS_DRIFT;
    return sound && !new_overlap ? HPC_OK : subspace_readmit(&it->space, new_overlap);
}

static void normalize_columns(struct iteration *it, struct block w)
{
    double *factors = it->space.spare_values;
    block_dots(it->ctx, w, w, it->op->weights, factors);
    for (int j = 0; j < w.columns; j++) factors[j] = factors[j] > 0 ? 0.5 / sqrt(factors[j]) : 0;
    block_combine(it->ctx, w, factors, w, factors);
}

hpc_status iteration_explore(struct iteration *it, int count)
{
    hpc_status status = it->finished ? iteration_start_warm(it, false) : HPC_OK;
    struct block w = random_block(it, imin(count, it->space.shape.block));
    for (int step = 0; status == HPC_OK && step < KRYLOV_STEPS; step++) {
        status = smooth(it, w);
        if (status == HPC_OK) status = iteration_add_vectors(it, w);
        normalize_columns(it, w);
    }
    return status;
}
