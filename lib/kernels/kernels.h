/* The one kernel: a small dense product whose rows may be gathered and scattered.
 * Sparse products, triangular solves, the factorization and the subspace algebra all reduce to it.
 */
#ifndef HPC_KERNELS_H
#define HPC_KERNELS_H

#include <stdbool.h>
#include <stddef.h>

enum product_mode { PRODUCT_SET, PRODUCT_ADD, PRODUCT_SUBTRACT };

/* C = A B, C += A B or C -= A B, with A rows by depth. B and C are row-major, so that an entry of
 * A meets a run of vector lanes. Strides count entries, complex ones as one.
 * Rows of B are read in whole vectors, so up to one vector past their end. */
struct product {
    int rows, depth, width;
    enum product_mode mode;
    const void *a;
    ptrdiff_t a_row, a_step; /* A(i, k) = a[i a_row + k a_step] */
    bool conjugate;          /* of A */
    const void *b;
    ptrdiff_t ldb;
    const int *b_rows; /* row k of B is row b_rows[k] of b; NULL: row k */
    bool b_packed;     /* see packed_index */
    void *c;
    ptrdiff_t ldc;
    const int *c_rows; /* likewise */
    const void *ahead; /* memory that is needed soon; it is fetched at an even pace meanwhile */
    size_t ahead_bytes;
};

/* A packed B lies strip after strip, each of `ldb` entries by `depth`, so that a tile reads one run
 * of memory. A strip is PACKED_VECTORS vectors wide. It has no b_rows, and A has an a_step of 1. */
enum { PACKED_VECTORS = 3 };

static inline ptrdiff_t packed_index(int column, ptrdiff_t ldb, int depth)
{
    return column / ldb * ldb * depth + column % ldb;
}

/* For an A that is read from memory row after row: fetches it some rows before they are due. */
static inline void stream_rows(struct product *p, size_t entry_bytes)
{
    const size_t row_bytes = p->a_row * entry_bytes;
    p->ahead = (const char *)p->a + 8 * row_bytes + 1024;
    p->ahead_bytes = p->rows * row_bytes;
}

typedef void multiply_kernel(const struct product *product);

struct kernels {
    const char *name;
    int vector_bytes;
    multiply_kernel *multiply_double[2], *multiply_single[2]; /* real, complex */
};

/* The tables that this processor runs, best first; NULL past the last. */
const struct kernels *hpc_kernels_at(int index);

#endif
