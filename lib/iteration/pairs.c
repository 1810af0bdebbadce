#include "iteration/pairs.h"

#include <float.h>

enum { SLICES = 16, STRIP = 32 };
enum sum { OF_H, OF_S, OF_R, OF_SCALED_S, OF_SCALED_R, SUMS };
/* How much larger a residual may be once S is scaled. Finite elements stay well within this. */
static const double SCALED_SLACK = 30;

void pairs_allocate(struct arena *arena, int wanted, int count, struct pairs *p)
{
    double **arrays[] = {&p->values, &p->residuals, &p->norms, &p->errors, &p->levels};
    for (int k = 0; k < 5; k++) *arrays[k] = hpc_take(arena, count, sizeof(double));
    p->wanted = wanted;
}

/* One pass for the residuals and all the norms, in fixed slices as in block_dots. */
static void measure_strip(const struct context *ctx, struct pairs *p, const double *scale,
                          int first, int count, struct block hx, struct block sx, struct block r)
{
    double sums[SLICES][SUMS][PARTS * STRIP] = {{{0}}}, values[PARTS * STRIP];
    for (int k = 0; k < PARTS * count; k++) values[k] = p->values[first + k / PARTS];
#pragma omp parallel for num_threads(hpc_threads_for(ctx, 8.0 * r.rows * count)) schedule(static)
    for (int slice = 0; slice < SLICES; slice++) {
        for (int i = hpc_share(r.rows, slice, SLICES); i < hpc_share(r.rows, slice + 1, SLICES);
             i++) {
            const double *h = (double *)(row_of(hx, i) + first),
                         *s = (double *)(row_of(sx, i) + first);
            double *to = (double *)(row_of(r, i) + first);
            const double weight = scale ? scale[i] * scale[i] : 0;
#pragma omp simd
            for (int k = 0; k < PARTS * count; k++) {
                double residual = h[k] - values[k] * s[k];
                sums[slice][OF_H][k] += h[k] * h[k];
                sums[slice][OF_S][k] += s[k] * s[k];
                sums[slice][OF_R][k] += residual * residual;
                sums[slice][OF_SCALED_S][k] += weight * s[k] * s[k];
                sums[slice][OF_SCALED_R][k] += weight * residual * residual;
                to[k] = residual;
            }
        }
    }
    for (int j = 0; j < count; j++) {
        double norms[SUMS] = {0};
        for (int sum = 0; sum < SUMS; sum++) {
            for (int k = 0; k < SLICES * PARTS; k++)
                norms[sum] += sums[k / PARTS][sum][PARTS * j + k % PARTS];
            norms[sum] = sqrt(norms[sum]);
        }
        /* The paper's measure, with a floor for eigenvalues near zero. */
        p->residuals[first + j] =
            norms[OF_R] / larger(larger(norms[OF_H], 0.1 * pairs_scale(p) * norms[OF_S]), DBL_MIN);
        p->errors[first + j] = norms[OF_R] / larger(norms[OF_S], DBL_MIN);
        p->norms[first + j] = norms[OF_R];
        const double hidden =
            norms[OF_SCALED_R] / larger(SCALED_SLACK * norms[OF_SCALED_S], DBL_MIN);
        if (hidden <= p->errors[first + j]) continue;
        p->errors[first + j] = hidden;
        p->residuals[first + j] =
            hidden / larger(larger(fabs(p->values[first + j]), 0.1 * pairs_scale(p)), hidden);
    }
}

void pairs_measure(const struct context *ctx, struct pairs *pairs, const double *scale,
                   struct block hx, struct block sx, struct block r)
{
    for (int first = 0; first < r.columns; first += STRIP)
        measure_strip(ctx, pairs, scale, first, imin(STRIP, r.columns - first), hx, sx, r);
}

static hpc_status check_orthonormality(struct context *ctx, const struct operators *op,
                                       struct block x, struct block sx, bool *orthonormal)
{
    struct arena scratch = {0};
    struct block gram = block_take(&scratch, x.columns, x.columns);
    double *sizes = hpc_take(&scratch, x.columns, sizeof(double));
    const bool allocated = !scratch.failed;
    if (allocated) {
        block_gram_lower(ctx, gram, x, sx);
        double loss = 0, allowed = 1e-10;
        for (int i = 0; i < x.columns; i++)
            for (int j = 0; j <= i; j++)
                loss = larger(loss, roughly(row_of(gram, i)[j] - (i == j)));
        if (loss > allowed) block_dots(ctx, x, x, op->weights, sizes);
        for (int j = 0; j < x.columns; j++) allowed = larger(allowed, 50 * DBL_EPSILON * sizes[j]);
        *orthonormal = loss <= allowed;
    }
    hpc_release(&scratch);
    return allocated ? HPC_OK : hpc_no_memory(ctx);
}

hpc_status pairs_confirm(struct context *ctx, const struct operators *op, struct pairs *pairs,
                         struct block x, struct block r, struct block sx, bool *orthonormal)
{
    hpc_phase phase = hpc_enter_phase(ctx, HPC_PHASE_PRODUCTS);
    hpc_status status = op->exact_hamiltonian(op->self, x, r);
    if (status == HPC_OK) status = op->overlap(op->self, x, sx);
    hpc_enter_phase(ctx, phase);
    if (status != HPC_OK) return status;
    pairs_measure(ctx, pairs, NULL, r, sx, r);
    bool above_tolerance = worst_residual(pairs) > ctx->options.tolerance;
    if (above_tolerance) status = op->rounding_levels(op->self, x, pairs->values, pairs->levels);
    return status == HPC_OK ? check_orthonormality(ctx, op, x, sx, orthonormal) : status;
}
