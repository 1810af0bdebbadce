/* What the peers take from C, through ctypes: CHOLMOD's Cholesky and a threaded block product. */
#include <cholmod.h>
#include <omp.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifndef __clang__
#pragma GCC optimize("no-loop-unroll-and-jam") /* it makes the product several times slower */
#endif

struct csr {
    int n, is_complex;
    int *starts, *indices;
    double *values;
};

struct cholesky {
    cholmod_common common;
    cholmod_factor *factor;
};

int thread_count(void) { return omp_get_max_threads(); }

struct cholesky *cholesky_create(void)
{
    struct cholesky *c = calloc(1, sizeof *c);
    if (!c) return NULL;
    cholmod_start(&c->common);
    c->common.supernodal = CHOLMOD_SUPERNODAL;
    c->common.nmethods = 1;
    c->common.method[0].ordering = CHOLMOD_METIS;
    c->common.print = 0;
    return c;
}

void cholesky_destroy(struct cholesky *c)
{
    cholmod_free_factor(&c->factor, &c->common);
    cholmod_finish(&c->common);
    free(c);
}

/* Takes the rows of `a` as columns, and keeps the first call's ordering. Returns CHOLMOD's status.
 */
int cholesky_factor(struct cholesky *c, const struct csr *a)
{
    cholmod_sparse lower = {.nrow = a->n,
                            .ncol = a->n,
                            .nzmax = a->starts[a->n],
                            .p = a->starts,
                            .i = a->indices,
                            .x = a->values,
                            .stype = -1,
                            .itype = CHOLMOD_INT,
                            .xtype = a->is_complex ? CHOLMOD_COMPLEX : CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .sorted = true,
                            .packed = true};
    if (!c->factor) c->factor = cholmod_analyze(&lower, &c->common);
    if (c->factor) cholmod_factorize(&lower, c->factor, &c->common);
    return c->common.status;
}

/* Overwrites the column-major block `b`. Returns CHOLMOD's status. */
int cholesky_solve(struct cholesky *c, int columns, double *b)
{
    const size_t n = c->factor->n, parts = c->factor->xtype == CHOLMOD_COMPLEX ? 2 : 1;
    cholmod_dense block = {.nrow = n,
                           .ncol = columns,
                           .nzmax = n * columns,
                           .d = n,
                           .x = b,
                           .xtype = c->factor->xtype,
                           .dtype = CHOLMOD_DOUBLE};
    cholmod_dense *x = cholmod_solve(CHOLMOD_A, c->factor, &block, &c->common);
    const int status = c->common.status;
    if (x) memcpy(b, x->x, block.nzmax * parts * sizeof *b);
    cholmod_free_dense(&x, &c->common);
    return status;
}

static void real_row(const struct csr *a, int row, int width, const double *x, double *y)
{
    double sum[width];
    memset(sum, 0, sizeof sum);
    for (int k = a->starts[row]; k < a->starts[row + 1]; k++) {
        const double *from = x + (size_t)a->indices[k] * width, value = a->values[k];
        for (int j = 0; j < width; j++) sum[j] += value * from[j];
    }
    memcpy(y, sum, sizeof sum);
}

/* The two parts of A's entries are summed apart, so that the inner loop needs no shuffle. */
static void complex_row(const struct csr *a, int row, int width, const double *x, double *y)
{
    double by_re[width], by_im[width];
    memset(by_re, 0, sizeof by_re);
    memset(by_im, 0, sizeof by_im);
    for (int k = a->starts[row]; k < a->starts[row + 1]; k++) {
        const double *from = x + (size_t)a->indices[k] * width;
        const double re = a->values[2 * (size_t)k], im = a->values[2 * (size_t)k + 1];
        for (int j = 0; j < width; j++) {
            by_re[j] += re * from[j];
            by_im[j] += im * from[j];
        }
    }
    for (int j = 0; j + 1 < width; j += 2) {
        y[j] = by_re[j] - by_im[j + 1];
        y[j + 1] = by_re[j + 1] + by_im[j];
    }
}

/* Y = A X, for row-major blocks of at least one column. */
void multiply(const struct csr *a, int columns, const double *x, double *y)
{
    const int width = a->is_complex ? 2 * columns : columns;
#pragma omp parallel for schedule(dynamic, 64)
    for (int row = 0; row < a->n; row++) {
        if (a->is_complex)
            complex_row(a, row, width, x, y + (size_t)row * width);
        else
            real_row(a, row, width, x, y + (size_t)row * width);
    }
}
