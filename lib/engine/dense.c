/* The dense method: Rayleigh-Ritz on an S-orthonormal basis of the whole space, which is kept for
 * as long as S is. The basis leaves out the null space of a singular S. */
#include "algebra/hermitian.h"
#include "engine/engine.h"

#include <float.h>

enum { BAND = 48 };

/* With S scaled to a unit diagonal. */
static void unpack_overlap(const struct pencil *p, struct block s)
{
    const struct sparse *lower = &p->problem->s;
    for (int i = 0; i < p->n; i++) {
        if (lower->rows == 0) row_of(s, i)[i] = 1;
        for (int64_t k = lower->rows ? lower->starts[i] : 0;
             lower->rows && k < lower->starts[i + 1]; k++)
            row_of(s, i)[lower->indices[k]] =
                p->scale[i] * p->scale[lower->indices[k]] * sparse_value(lower, k);
    }
}

static hpc_status find_basis(struct engine *e, struct arena *scratch)
{
    struct dense *d = &e->dense;
    const int n = e->pencil.n;
    hpc_release(&d->basis_arena);
    d->basis = block_take(&d->basis_arena, n, n);
    struct block s = block_take(scratch, n, n);
    double *noise = hpc_take(scratch, n, sizeof(double));
    if (scratch->failed || d->basis_arena.failed) return hpc_no_memory(e->ctx);
    unpack_overlap(&e->pencil, s);
    for (int i = 0; i < n; i++) noise[i] = ROUNDING_NOISE;
    struct orthonormalizer found;
    hpc_status status = orthonormalizer(e->ctx, s, noise, d->basis, &found);
    if (status != HPC_OK) return status;
    if (found.lowest * ROUNDING_NOISE < -LARGEST_NOISE) return refuse_overlap(e);
    e->overlap_singular = false;
    if (found.rank < n) note_singular_overlap(e, -10 * found.lowest * ROUNDING_NOISE);
    if (!found.triangular) note_dense_excess(e);
    d->basis.columns = found.rank, d->triangular = found.triangular;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < found.rank; j++) row_of(d->basis, i)[j] *= e->pencil.scale[i];
    d->overlap_version = e->pencil.overlap_version;
    return HPC_OK;
}

/* The whole of H, with the low-rank term as one product of U and its adjoint. */
static hpc_status unpack_hamiltonian(struct engine *e, struct arena *scratch, struct block h)
{
    const struct projectors *p = &e->pencil.projectors;
    const struct bundles *u = &p->bundles;
    const struct sparse *lower = &e->pencil.problem->h;
    const struct block plain = block_take(scratch, u->rank, h.rows),
                       with_signs = block_take(scratch, u->rank, h.rows);
    if (scratch->failed) return hpc_no_memory(e->ctx);
    for (int b = 0; b < u->count; b++) {
        const struct block tile = bundle_tile(p, b);
        for (int c = 0, q = u->first_place[b]; c < tile.columns; c++, q++) {
            for (int r = 0; r < tile.rows; r++) {
                const int i = u->rows[u->first_row[b] + r];
                row_of(plain, q)[i] = conjugate(row_of(tile, r)[c]);
                row_of(with_signs, q)[i] = p->signs[q] * row_of(plain, q)[i];
            }
        }
    }
    block_gram_lower(e->ctx, h, plain, with_signs);
    for (int i = 0; i < h.rows; i++) {
        for (int64_t k = lower->starts[i]; k < lower->starts[i + 1]; k++)
            row_of(h, i)[lower->indices[k]] += sparse_value(lower, k);
        row_of(h, i)[i] = real_part(row_of(h, i)[i]);
        for (int j = 0; j < i; j++) row_of(h, j)[i] = conjugate(row_of(h, i)[j]);
    }
    return HPC_OK;
}

/* The lower triangle of B^H H B, a band of rows at a time. A triangular B shortens the sums. */
static hpc_status project(struct engine *e, struct arena *scratch, struct block projected)
{
    const struct block basis = e->dense.basis, h = block_take(scratch, basis.rows, basis.rows),
                       buffer = block_take(scratch, basis.rows, BAND);
    hpc_status status = pencil_assemble(e->ctx, &e->pencil);
    hpc_enter_phase(e->ctx, HPC_PHASE_PRODUCTS);
    if (status == HPC_OK) status = unpack_hamiltonian(e, scratch, h);
    for (int first = 0; status == HPC_OK && first < basis.columns; first += BAND) {
        const int count = imin(BAND, basis.columns - first), end = first + count,
                  depth = e->dense.triangular ? end : basis.rows;
        const struct block product = corner_of(buffer, depth, count);
        block_multiply(e->ctx, product, PRODUCT_SET, h,
                       columns_of(rows_of(basis, 0, depth), first, count));
        block_gram_lower(e->ctx, columns_of(rows_of(projected, first, count), 0, end), product,
                         corner_of(basis, depth, end));
    }
    return status;
}

static hpc_status diagonalize(struct engine *e, struct arena *scratch, bool *confirmed)
{
    struct context *ctx = e->ctx;
    struct dense *d = &e->dense;
    const int n = e->pencil.n, m = ctx->options.eigenpairs, rank = d->basis.columns;
    if (m > rank) {
        hpc_set_error(ctx, HPC_OPERAND_S, "%d eigenpairs are wanted, more than the rank %d of S", m,
                      rank);
        return HPC_BAD_INPUT;
    }
    hpc_release(&d->result_arena);
    pairs_allocate(&d->result_arena, m, rank, &d->pairs);
    d->vectors = block_take(&d->result_arena, n, m);
    const struct block projected = block_take(scratch, rank, rank),
                       y = block_take(scratch, rank, m);
    const struct block r = block_take(scratch, n, m), sx = block_take(scratch, n, m);
    struct arena unpacked = {0};
    hpc_status status = d->result_arena.failed || scratch->failed
                            ? hpc_no_memory(ctx)
                            : project(e, &unpacked, projected);
    hpc_release(&unpacked);
    hpc_enter_phase(ctx, HPC_PHASE_REDUCED);
    if (status == HPC_OK) status = lowest_eigenpairs(ctx, projected, d->pairs.values, y);
    if (status != HPC_OK) return status;
    hpc_enter_phase(ctx, HPC_PHASE_SUBSPACE);
    block_multiply(ctx, d->vectors, PRODUCT_SET, d->basis, y);
    status = pairs_confirm(ctx, &e->operators, &d->pairs, d->vectors, r, sx, confirmed);
    *confirmed = *confirmed && pairs_meeting(&d->pairs, ctx->options.tolerance) == m;
    ctx->report.residual_start = worst_residual(&d->pairs);
    e->pairs = &d->pairs, e->vectors = d->vectors;
    return status;
}

hpc_status solve_dense(struct engine *e, bool *confirmed)
{
    struct arena scratch = {0};
    hpc_enter_phase(e->ctx, HPC_PHASE_FACTORIZATION);
    hpc_status status =
        e->dense.overlap_version == e->pencil.overlap_version ? HPC_OK : find_basis(e, &scratch);
    hpc_release(&scratch);
    if (status == HPC_OK) status = diagonalize(e, &scratch, confirmed);
    hpc_release(&scratch);
    return status;
}
