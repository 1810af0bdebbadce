/* The form that all input is brought to: compressed rows with ascending indices and no repeats.
 * Of a Hermitian matrix it holds the lower triangle. */
#ifndef HPC_SPARSE_H
#define HPC_SPARSE_H

#include "support/context.h"

struct sparse {
    int rows, columns; /* no rows: an absent matrix */
    bool is_complex;
    const int64_t *starts;
    const int *indices;
    const double *values; /* (re, im) pairs if complex */
    uint64_t fingerprint; /* of the pattern */
};

static inline double sparse_re(const struct sparse *a, int64_t entry)
{
    return a->values[a->is_complex ? 2 * entry : entry];
}

static inline double sparse_im(const struct sparse *a, int64_t entry)
{
    return a->is_complex ? a->values[2 * entry + 1] : 0;
}

static inline int64_t sparse_entries(const struct sparse *a)
{
    return a->rows ? a->starts[a->rows] : 0;
}

/* A matrix under construction: `view` sees the arrays that may still be written. */
struct sparse_builder {
    struct sparse view;
    int64_t *starts;
    int *indices;
    double *values;
};

/* These return false if memory ran out. Results live in `arena`. */
bool hpc_sparse_allocate(struct arena *arena, int rows, int columns, int64_t entries,
                         bool is_complex, struct sparse_builder *out);
bool hpc_sparse_copy(struct arena *arena, const struct sparse *a, struct sparse *out);

/* Also takes unsorted rows with repeats, which it sorts and sums. */
bool hpc_sparse_transpose(struct arena *arena, const struct sparse *a, bool conjugate,
                          struct sparse *out);

void hpc_sparse_put(struct sparse_builder *b, int64_t entry, int column, double re, double im);

bool hpc_sparse_equal(const struct sparse *a, const struct sparse *b);

#endif
