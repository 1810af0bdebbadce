#include "support/tridiagonal.h"

#include <math.h>
#include <string.h>

void dstedc_(const char *compz, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, const int *lwork, int *iwork, const int *liwork, int *info, size_t);
void dsterf_(const int *n, double *d, double *e, int *info);
void dstein_(const int *n, const double *d, const double *e, const int *m, const double *w,
             const int *iblock, const int *isplit, double *z, const int *ldz, double *work,
             int *iwork, int *ifail, int *info);

/* Inverse iteration is the faster for a small share of the pairs of a matrix that is not small. */
enum { SMALL_SHARE = 4, SMALL_ORDER = 64 };

static double *divide_and_conquer(struct arena *arena, int n, double *d, double *e)
{
    const int size = n * (n + 4) + 1, integer_size = 5 * n + 3;
    double *z = hpc_take(arena, (size_t)n * n, sizeof *z),
           *work = hpc_take(arena, size, sizeof *work);
    int *integers = hpc_take(arena, integer_size, sizeof *integers), info = 0;
    if (arena->failed) return NULL;
    dstedc_("I", &n, d, e, z, &n, work, &size, integers, &integer_size, &info, 1);
    return info == 0 ? z : NULL;
}

/* Whether the columns of Z are eigenvectors to rounding. Those of close values are orthogonalized
 * by LAPACK, and for the others it follows. */
static bool are_accurate(int n, int count, const double *d, const double *e, const double *values,
                         const double *z)
{
    const double allowed = 1e-14 * fmax(fabs(values[0]), fabs(values[n - 1]));
    for (int j = 0; j < count; j++, z += n) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            const double r = (d[i] - values[j]) * z[i] + (i > 0 ? e[i - 1] * z[i - 1] : 0) +
                             (i < n - 1 ? e[i] * z[i + 1] : 0);
            sum += r * r;
        }
        if (!(sqrt(sum) <= allowed)) return false;
    }
    return true;
}

/* Changes nothing unless it succeeds. */
static double *iterate_inversely(struct arena *arena, int n, int count, double *d, const double *e)
{
    double *z = hpc_take(arena, (size_t)n * count, sizeof *z),
           *values = hpc_take(arena, n, sizeof *values),
           *work = hpc_take(arena, 5 * (size_t)n, sizeof *work);
    int *blocks = hpc_take(arena, n, sizeof *blocks),
        *integers = hpc_take(arena, 2 * (size_t)n, sizeof *integers), info = 0;
    if (arena->failed) return NULL;
    memcpy(values, d, n * sizeof *d);
    memcpy(work, e, n * sizeof *e);
    dsterf_(&n, values, work, &info);
    for (int j = 0; j < count; j++) blocks[j] = 1;
    if (info == 0)
        dstein_(&n, d, e, &count, values, blocks, &n, z, &n, work, integers, integers + n, &info);
    if (info != 0 || !are_accurate(n, count, d, e, values, z)) return NULL;
    memcpy(d, values, n * sizeof *d);
    return z;
}

double *hpc_tridiagonal_pairs(struct arena *arena, int n, int count, double *diagonal,
                              double *off_diagonal)
{
    for (int i = 0; i < n; i++)
        if (!isfinite(diagonal[i] + off_diagonal[i])) return NULL;
    const bool few = n > SMALL_ORDER && count * SMALL_SHARE <= n;
    double *z = few ? iterate_inversely(arena, n, count, diagonal, off_diagonal) : NULL;
    return z ? z : divide_and_conquer(arena, n, diagonal, off_diagonal);
}
