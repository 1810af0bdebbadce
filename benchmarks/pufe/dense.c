#include "dense.h"

#include <stdlib.h>

#include "hybridpc.h"
#include "support.h"

/* Fortran's interface, which every BLAS has. The trailing sizes are the lengths of the strings. */
void dsyrk_(const char *, const char *, const int *, const int *, const double *, const double *,
            const int *, const double *, double *, const int *, size_t, size_t);
void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
            const double *, const int *, const double *, const int *, const double *, double *,
            const int *, size_t, size_t);
void zgemm_(const char *, const char *, const int *, const int *, const int *,
            const double complex *, const double complex *, const int *, const double complex *,
            const int *, const double complex *, double complex *, const int *, size_t, size_t);
void dsyevx_(const char *, const char *, const char *, const int *, double *, const int *,
             const double *, const double *, const int *, const int *, const double *, int *,
             double *, double *, const int *, double *, const int *, int *, int *, int *, size_t,
             size_t, size_t);
void dgesv_(const int *, const int *, double *, const int *, int *, double *, const int *, int *);

static const double one = 1, zero = 0;

void dense_gram(int n, int depth, double scale, const double *A, double keep, double *C)
{
    dsyrk_("U", "T", &n, &depth, &scale, A, &depth, &keep, C, &n, 1, 1);
}

void dense_product(int rows, int columns, int depth, const double *A, const double *B, double *C)
{
    dgemm_("N", "N", &rows, &columns, &depth, &one, A, &rows, B, &depth, &zero, C, &rows, 1, 1);
}

void dense_inner(int rows, int columns, int depth, const double *A, const double *B, double *C)
{
    dgemm_("T", "N", &rows, &columns, &depth, &one, A, &depth, B, &depth, &zero, C, &rows, 1, 1);
}

void dense_contract(int rows, int columns, int depth, const double complex *A,
                    const double complex *B, bool adjoint, double complex *C)
{
    const double complex scale = 1, keep = 0;
    double complex *right = allocate((size_t)depth * columns, sizeof *right);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < depth; i++)
            right[j * depth + i] = adjoint ? conj(B[j * depth + i]) : B[i * columns + j];
    zgemm_("T", "N", &rows, &columns, &depth, &scale, A, &depth, right, &depth, &keep, C, &rows, 1,
           1);
    free(right);
}

void dense_lowest_vectors(int n, double *A, int count, double *vectors)
{
    int first = 1, found = 0, info = 0, length = 64 * n;
    double *values = allocate(n + length, sizeof *values), *work = values + n;
    int *failed = allocate(6 * (size_t)n, sizeof *failed), *integers = failed + n;
    dsyevx_("V", "I", "L", &n, A, &n, &zero, &zero, &first, &count, &zero, &found, values, vectors,
            &n, work, &length, integers, failed, &info, 1, 1, 1);
    free(values);
    free(failed);
    if (info != 0) fail(HPC_NOT_CONVERGED, "LAPACK's dsyevx returned %d", info);
}

bool dense_solve(int n, double *A, double *b)
{
    int columns = 1, info = 0, *pivots = allocate(n, sizeof *pivots);
    dgesv_(&n, &columns, A, &n, pivots, b, &n, &info);
    free(pivots);
    return info == 0;
}
