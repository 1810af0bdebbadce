/* The guard against a state that drops among the wanted ones unseen.
 *
 * Residuals say nothing of a state that the vectors never touched. But by Weyl's inequality no
 * eigenvalue falls by more than the norm of the change in H. So while that norm is less than the
 * room between e_m and a ceiling below which all states were in the block, none can have entered.
 * The norm is estimated from a few random probes: row by row for H_loc, whose changes are local,
 * and as a whole for the low-rank term. An estimate is no proof; it only decides when to count.
 */
#include "engine/engine.h"

enum { PROBES = 4, NOW = 0, THEN = 1 };

static hpc_status allocate(struct engine *e)
{
    struct guard *g = &e->guard;
    struct block *blocks[] = {&g->probes, &g->local[NOW], &g->local[THEN], &g->low_rank[NOW],
                              &g->low_rank[THEN]};
    for (int k = 0; k < 5; k++) *blocks[k] = block_take(&e->arena, e->pencil.n, PROBES);
    if (e->arena.failed) return hpc_no_memory(e->ctx);
    block_randomize(e->ctx, g->probes, e->pencil.scale);
    return HPC_OK;
}

hpc_status guard_sample(struct engine *e)
{
    struct guard *g = &e->guard;
    hpc_status status = g->probes.at ? HPC_OK : allocate(e);
    hpc_phase phase = hpc_enter_phase(e->ctx, HPC_PHASE_VERIFICATION);
    if (status == HPC_OK) status = pencil_apply_local(e->ctx, &e->pencil, g->probes, g->local[NOW]);
    if (status == HPC_OK) {
        block_clear(g->low_rank[NOW]);
        projectors_add(e->ctx, &e->pencil.projectors, g->probes, g->low_rank[NOW]);
    }
    hpc_enter_phase(e->ctx, phase);
    g->sampled = status == HPC_OK;
    return status;
}

void guard_anchor(struct engine *e, double ceiling)
{
    struct guard *g = &e->guard;
    g->anchored = g->sampled;
    if (!g->sampled) return;
    block_copy(e->ctx, g->local[THEN], g->local[NOW]);
    block_copy(e->ctx, g->low_rank[THEN], g->low_rank[NOW]);
    g->ceiling = ceiling;
    g->overlap_version = e->pencil.overlap_version;
}

static double squared_change(const struct block *samples, int row)
{
    double sum = 0;
    for (int p = 0; p < PROBES; p++)
        sum += squared(row_of(samples[NOW], row)[p] - row_of(samples[THEN], row)[p]);
    return sum;
}

bool guard_allows(const struct engine *e)
{
    const struct guard *g = &e->guard;
    if (!g->anchored || g->overlap_version != e->pencil.overlap_version) return false;
    double local = 0, low_rank = 0;
    for (int i = 0; i < e->pencil.n; i++) {
        local = larger(local, squared_change(g->local, i) / e->pencil.weights[i]);
        low_rank += squared_change(g->low_rank, i) / e->pencil.weights[i];
    }
    const double variance = PROBES * PARTS / 3.0; /* of the probes in one row, summed */
    const double change = sqrt(local / variance) + sqrt(low_rank / variance);
    const struct pairs *pairs = &e->iteration.pairs;
    return change < g->ceiling - pairs->values[pairs->wanted - 1];
}
