/* The guard against a state that drops among the wanted ones unseen.
 *
 * Residuals say nothing of a state that the vectors never touched. But by Weyl's inequality no
 * eigenvalue falls by more than the norm of the change in H. So while that norm is less than the
 * room between e_m and a ceiling below which all states were in the block, none can have entered.
 * The norm is estimated from a few random probes: row by row for H_loc, whose changes are local,
 * and as a whole for the low-rank term. An estimate is no proof; it only decides when to count.
 *
 * The estimate is too low for a state of nearly dependent basis functions, or for a change that is
 * spread thinly over many entries. So a change that hardly moves the wanted values is suspect too.
 */
#include "engine/engine.h"

enum { PROBES = 4, NOW = 0, THEN = 1 };
/* The least share of a change that the wanted values show, if it is an ordinary potential. */
static const double VISIBLE_SHARE = 1e-4;

static hpc_status allocate(struct engine *e)
{
    struct guard *g = &e->guard;
    struct block *blocks[] = {&g->probes, &g->local[NOW], &g->local[THEN], &g->low_rank[NOW],
                              &g->low_rank[THEN]};
    for (int k = 0; k < 5; k++) *blocks[k] = block_take(&e->arena, e->pencil.n, PROBES);
    g->row_sizes = hpc_take(&e->arena, e->pencil.n, sizeof(double));
    if (e->arena.failed) return hpc_no_memory(e->ctx);
    block_randomize(e->ctx, g->probes, e->pencil.scale);
    /* Entries of one size measure a change of the diagonal exactly. */
    for (int i = 0; i < e->pencil.n; i++) {
        for (int p = 0; p < PROBES; p++) {
            scalar *entry = row_of(g->probes, i) + p;
            *entry *= e->pencil.scale[i] / sqrt(squared(*entry));
        }
    }
    return HPC_OK;
}

/* A potential that changes by v changes a row of H_loc by v times that row of S. */
static hpc_status measure_overlap(struct engine *e)
{
    struct guard *g = &e->guard;
    hpc_status status = pencil_apply_overlap(e->ctx, &e->pencil, g->probes, g->local[NOW]);
    for (int i = 0; i < e->pencil.n; i++) {
        double sum = 0;
        for (int p = 0; p < PROBES; p++) sum += squared(row_of(g->local[NOW], i)[p]);
        g->row_sizes[i] = larger(sum, PROBES * e->pencil.weights[i]);
    }
    g->measured_version = e->pencil.overlap_version;
    return status;
}

hpc_status guard_sample(struct engine *e)
{
    struct guard *g = &e->guard;
    hpc_status status = g->probes.at ? HPC_OK : allocate(e);
    hpc_phase phase = hpc_enter_phase(e->ctx, HPC_PHASE_VERIFICATION);
    if (status == HPC_OK && g->measured_version != e->pencil.overlap_version)
        status = measure_overlap(e);
    if (status == HPC_OK) status = pencil_apply_local(e->ctx, &e->pencil, g->probes, g->local[NOW]);
    if (status == HPC_OK) {
        block_clear(g->low_rank[NOW]);
        projectors_add(e->ctx, &e->pencil.projectors, g->probes, g->low_rank[NOW]);
    }
    hpc_enter_phase(e->ctx, phase);
    g->sampled = status == HPC_OK;
    return status;
}

static double sum_of_wanted(const struct pairs *pairs)
{
    double sum = 0;
    for (int j = 0; j < pairs->wanted; j++) sum += pairs->values[j];
    return sum;
}

void guard_anchor(struct engine *e, double ceiling)
{
    struct guard *g = &e->guard;
    g->anchored = g->sampled;
    if (!g->sampled) return;
    block_copy(e->ctx, g->local[THEN], g->local[NOW]);
    block_copy(e->ctx, g->low_rank[THEN], g->low_rank[NOW]);
    const struct pairs *pairs = &e->iteration.pairs;
    g->ceiling = ceiling, g->wanted = pairs->wanted, g->block = e->iteration.space.shape.block;
    g->lowest = pairs->values[0], g->highest = pairs->values[g->wanted - 1];
    g->sum = sum_of_wanted(pairs);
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
    const struct pairs *pairs = &e->iteration.pairs;
    if (!g->anchored || g->overlap_version != e->pencil.overlap_version ||
        g->wanted != pairs->wanted || g->block != e->iteration.space.shape.block)
        return false;
    double local = 0, low_rank = 0;
    for (int i = 0; i < e->pencil.n; i++) {
        local = larger(local, squared_change(g->local, i) / g->row_sizes[i]);
        low_rank += squared_change(g->low_rank, i) / e->pencil.weights[i];
    }
    const double change = sqrt(local) + sqrt(low_rank / PROBES);
    const double highest = pairs->values[g->wanted - 1];
    const double moved = fabs(pairs->values[0] - g->lowest) + fabs(highest - g->highest) +
                         fabs(sum_of_wanted(pairs) - g->sum);
    const bool visible =
        moved >= VISIBLE_SHARE * change || change < ROUNDING_NOISE * e->pencil.magnitude;
    return visible && change < g->ceiling - highest;
}
