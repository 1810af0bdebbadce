#include "iteration/locking.h"

#include "algebra/hermitian.h"

void locking_allocate(struct arena *arena, struct subspace_shape shape, struct locking *l)
{
    if (!shape.locks) return;
    pairs_allocate(arena, shape.wanted, shape.block, &l->locked);
    pairs_allocate(arena, shape.wanted, shape.block, &l->free);
    l->locked_vectors = block_take(arena, shape.capacity, shape.block);
    l->free_basis = block_take(arena, shape.capacity, shape.capacity);
    l->free_values = hpc_take(arena, shape.capacity, sizeof(double));
    l->places = hpc_take(arena, shape.capacity, sizeof(int));
}

static void copy_pair(struct pairs *to, int i, const struct pairs *from, int j)
{
    to->values[i] = from->values[j], to->residuals[i] = from->residuals[j];
    to->norms[i] = from->norms[j], to->errors[i] = from->errors[j];
}

void locking_begin(struct locking *l, const struct subspace *s, const struct pairs *pairs,
                   double tolerance)
{
    int count = 0;
    if (!s->shape.locks || s->ritz_count < s->shape.block) return;
    /* The first and the last wanted pair stay free, since they set the scale of Res. */
    for (int j = 1; j < pairs->wanted - 1; j++)
        if (pairs->residuals[j] <= tolerance) l->places[count++] = j;
    if (count < s->ritz_count / 2) return;

    int *free = l->places + count;
    for (int j = 0, k = 0; j < s->dimension; j++) {
        if (k < count && l->places[k] == j)
            copy_pair(&l->locked, k++, pairs, j);
        else
            free[j - k] = j, l->free_values[j - k] = s->values[j];
    }
    l->count = count, l->free.wanted = pairs->wanted - count;
    l->locked_vectors = corner_of(l->locked_vectors, s->dimension, count);
    l->free_basis = corner_of(l->free_basis, s->dimension, s->dimension - count);
    block_select(s->ctx, l->locked_vectors, s->ritz, l->places);
    block_select(s->ctx, l->free_basis, s->ritz, free);
}

/* The lowest pairs in the free basis and the coordinates that came later; Y gets the vectors. */
static hpc_status solve_free(struct locking *l, struct subspace *s, struct block y)
{
    const int kept = l->free_basis.columns, old = l->free_basis.rows, added = s->dimension - old;
    const struct block small = corner_of(s->scratch[0], kept + added, kept + added),
                       z = corner_of(s->scratch[1], small.rows, y.columns);
    const struct block border = rows_of(small, kept, added),
                       new_rows = rows_of(s->projected, old, added);
    block_clear(small);
    for (int j = 0; j < kept; j++) row_of(small, j)[j] = l->free_values[j];
    block_multiply(s->ctx, columns_of(border, 0, kept), PRODUCT_SET, new_rows, l->free_basis);
    block_copy(s->ctx, columns_of(border, kept, added), columns_of(new_rows, old, added));

    hpc_phase phase = hpc_enter_phase(s->ctx, HPC_PHASE_REDUCED);
    hpc_status status = lowest_eigenpairs(s->ctx, small, s->spare_values, z);
    hpc_enter_phase(s->ctx, phase);
    for (int j = 0; j < y.columns; j++) l->free.values[j] = s->spare_values[j];
    block_multiply(s->ctx, rows_of(y, 0, old), PRODUCT_SET, l->free_basis, rows_of(z, 0, kept));
    block_copy(s->ctx, rows_of(y, old, added), rows_of(z, kept, added));
    return status;
}

/* Interleaves the locked and the free pairs by their values. */
static void merge(struct locking *l, struct subspace *s, struct pairs *pairs)
{
    const int free_count = s->ritz_count - l->count;
    for (int j = 0, k = 0, f = 0; j < s->ritz_count; j++) {
        if (f == free_count || (k < l->count && l->locked.values[k] < l->free.values[f]))
            l->places[k] = j, copy_pair(pairs, j, &l->locked, k++);
        else
            l->places[l->count + f] = j, copy_pair(pairs, j, &l->free, f++);
        s->values[j] = pairs->values[j];
    }
}

hpc_status locking_solve(struct locking *l, struct subspace *s, struct pairs *pairs, struct block r,
                         const struct block *work)
{
    struct context *ctx = s->ctx;
    const int count = s->ritz_count - l->count;
    const struct block y = corner_of(s->scratch[2], s->dimension, count);
    const struct block coefficients = corner_of(s->scratch[0], s->size, count);
    const struct block transform = corner_of(s->transform, s->size, s->dimension),
                       hx = repacked(work[0], count), sx = repacked(work[1], count);
    hpc_status status = subspace_project(s);
    if (status == HPC_OK) status = solve_free(l, s, y);
    if (status != HPC_OK) return status;
    block_multiply(ctx, coefficients, PRODUCT_SET, transform, y);
    block_multiply(ctx, hx, PRODUCT_SET, s->hv, coefficients);
    block_multiply(ctx, sx, PRODUCT_SET, s->sv, coefficients);
    pairs_measure(ctx, &l->free, s->op->scale, hx, sx, hx);

    merge(l, s, pairs);
    block_place(r, l->places + l->count, hx);
    block_clear(s->ritz);
    block_place(s->ritz, l->places, l->locked_vectors);
    block_place(s->ritz, l->places + l->count, y);
    block_multiply(ctx, corner_of(s->coefficients, s->size, s->ritz_count), PRODUCT_SET, transform,
                   corner_of(s->ritz, s->dimension, s->ritz_count));
    return HPC_OK;
}
