/* The size of the rounding errors in a residual: a multiple of the norm of
 * (|H_loc| + |F| |G| |F|^T + |e| |S|) |x|. It is needed only once a pair stops improving. */
#include "operators/pencil.h"

#include <float.h>

/* A little under the 1000 that is promised, so that a check with other rounding errors agrees. */
static const double MULTIPLE = 900 * DBL_EPSILON;

enum form { AS_STORED = 1, TRANSPOSED = 2, HERMITIAN = AS_STORED | TRANSPOSED };

static void add_multiple(int width, double factor, const double *restrict x, double *restrict y)
{
#pragma omp simd
    for (int c = 0; c < width; c++) y[c] += factor * x[c];
}

/* Y += |A| X for packed real blocks. */
static void add_absolute(const struct sparse *a, enum form form, int width, const double *x,
                         double *y)
{
    for (size_t i = 0; i < (size_t)a->rows; i++) {
        for (int64_t e = a->starts[i]; e < a->starts[i + 1]; e++) {
            size_t j = a->indices[e];
            double size = sqrt(squared(sparse_value(a, e)));
            if (form & AS_STORED) add_multiple(width, size, x + j * width, y + i * width);
            if (form == TRANSPOSED || (form == HERMITIAN && i != j))
                add_multiple(width, size, x + i * width, y + j * width);
        }
    }
}

static hpc_status find_levels(struct context *ctx, struct arena *arena, const struct problem *p,
                              struct block x, const double *values, double *levels)
{
    const size_t n = p->n, width = x.columns, rank = p->g.rows;
    double *size = hpc_take(arena, n * width, sizeof(double)),
           *sum = hpc_take(arena, n * width, sizeof(double));
    double *projected = hpc_take(arena, rank * width, sizeof(double)),
           *coupled = hpc_take(arena, rank * width, sizeof(double));
    if (arena->failed) return hpc_no_memory(ctx);
    for (int i = 0; i < x.rows; i++)
        for (size_t c = 0; c < width; c++) size[i * width + c] = sqrt(squared(row_of(x, i)[c]));
    add_absolute(&p->s, HERMITIAN, x.columns, size, sum);
    for (size_t k = 0; k < n * width; k++)
        sum[k] = fabs(values[k % width]) * (p->s.rows ? sum[k] : size[k]);
    add_absolute(&p->h, HERMITIAN, x.columns, size, sum);
    add_absolute(&p->f, TRANSPOSED, x.columns, size, projected);
    add_absolute(&p->g, HERMITIAN, x.columns, projected, coupled);
    add_absolute(&p->f, AS_STORED, x.columns, coupled, sum);
    for (size_t c = 0; c < width; c++) levels[c] = 0;
    for (size_t k = 0; k < n * width; k++) levels[k % width] += sum[k] * sum[k];
    for (size_t c = 0; c < width; c++) levels[c] = MULTIPLE * sqrt(levels[c]);
    return HPC_OK;
}

hpc_status pencil_rounding_levels(struct context *ctx, struct pencil *pencil, struct block x,
                                  const double *values, double *levels)
{
    struct arena scratch = {0};
    hpc_status status = pencil_assemble(ctx, pencil);
    if (status == HPC_OK) status = find_levels(ctx, &scratch, pencil->problem, x, values, levels);
    hpc_release(&scratch);
    return status;
}
