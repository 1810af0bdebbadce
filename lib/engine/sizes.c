/* Choices that follow from the sizes alone, so that runs repeat. */
#include "engine/engine.h"

/* LAPACK is faster below DENSE_ORDER, or if one pair in DENSE_SHARE is wanted. A large sparse
 * sequence has cheap shifts and warm starts, and the iteration leads up to one in SPARSE_SHARE. */
enum { DENSE_ORDER = 300, DENSE_SHARE = 12, SPARSE_ORDER = 1000, SPARSE_SHARE = 6 };
enum { LEAST_RECYCLED = 48, LOCKING_BLOCK = 48, SLICES_WITHOUT_RECYCLING = 3 };

static bool dense_is_faster(const struct engine *e)
{
    const hpc_options *options = &e->ctx->options;
    const int n = e->pencil.n;
    const bool sparse = n >= SPARSE_ORDER && tile_entries(&e->pencil.groups) <= (int64_t)n * n / 4;
    const bool sequence = e->iteration.space.size > 0 || !options->last_step;
    return n <= DENSE_ORDER ||
           n / (sparse && sequence ? SPARSE_SHARE : DENSE_SHARE) <= options->eigenpairs;
}

hpc_method choose_method(const struct engine *e)
{
    const hpc_options *options = &e->ctx->options;
    if (options->method != HPC_METHOD_AUTO) return options->method;
    return dense_is_faster(e) && dense_fits(e) ? HPC_METHOD_DENSE : HPC_METHOD_HYBRID;
}

struct subspace_shape shape_for(const struct engine *e, hpc_method method, double generosity)
{
    const hpc_options *options = &e->ctx->options;
    const int n = e->pencil.n, m = options->eigenpairs;
    const int extra = options->extra_vectors >= 0   ? options->extra_vectors
                      : method == HPC_METHOD_HYBRID ? imax(6, m / 8)
                                                    : imax(3, m / 10);
    const int block = m + imin(extra, n - m);
    if (method != HPC_METHOD_HYBRID) return (struct subspace_shape){m, block, 0, 2 * block, 0};
    /* Each further vector costs a few passes over the space, and must save more in the operators.
     */
    const double operators =
        ((double)e->plan.entries + 2.0 * (double)tile_entries(&e->pencil.groups)) / n;
    const double affordable = larger(LEAST_RECYCLED, operators * 0.06);
    /* Several shifts leave so little error that recycling gains nothing. */
    const double wanted =
        e->slice_count >= SLICES_WITHOUT_RECYCLING ? 0 : fmin(2 * imax(m, 4), affordable);
    const int recycled = imin((int)(generosity * wanted), n - block);
    const int growth = (int)(generosity * fmin(1.2 * imax(m, 8), affordable + m * 0.25));
    return (struct subspace_shape){m, block, recycled, 2 * block + recycled + growth,
                                   block >= LOCKING_BLOCK};
}

/* Two sweeps in single precision, H and S, and about six passes over the space. */
double column_flops(const struct engine *e)
{
    return 2 * ((double)e->plan.entries + 2.0 * (double)tile_entries(&e->pencil.groups) +
                e->pencil.n * (12.0 * e->ctx->options.eigenpairs + 100));
}
