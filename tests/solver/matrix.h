/* Matrices as lists of entries, with plain arithmetic that shares nothing with the solver's. */
#ifndef TESTS_MATRIX_H
#define TESTS_MATRIX_H

#include "hybridpc.h"

#include <complex.h>
#include <stdbool.h>

typedef double complex number;

struct entry {
    int row, column;
    number value;
};

/* Entries come in any order, and repeated ones add up. No rows: an absent matrix. */
struct matrix {
    int rows, columns;
    int count, capacity;
    struct entry *entries;
};

/* Zeroed memory that lasts until release_all, which suits cmocka as a teardown. */
void *take(size_t count, size_t size);
int release_all(void **state);

/* One seeded stream. `uniform` lies in [low, high), `pick` in [0, count). */
void seed_random(uint64_t seed);
double uniform(double low, double high);
int pick(int count);
number random_number(bool is_complex);

struct matrix zero_matrix(int rows, int columns);
void add_entry(struct matrix *a, int row, int column, number value);
/* Adds the value and, off the diagonal, its mirror image. */
void add_pair(struct matrix *a, int row, int column, number value);
struct matrix scaled(struct matrix a, double factor);
bool has_imaginary_part(struct matrix a);

/* To and from column-major arrays. */
number *as_array(struct matrix a);
struct matrix from_array(int rows, int columns, const number *values);

/* y += A x or y += A^H x, and likewise with the sizes of A's entries. */
void add_product(struct matrix a, bool adjoint, const number *x, number *y);
void add_absolute_product(struct matrix a, bool adjoint, const double *x, double *y);

struct storage_form {
    hpc_layout layout;
    hpc_part part;
    int base;
    bool wide; /* 64-bit starts, or a padded leading dimension */
};

/* What a dense form must ignore is filled with NaN. */
const hpc_matrix *stored_as(struct matrix a, struct storage_form form);
/* Full CSR, or NULL for an absent matrix. */
const hpc_matrix *view(struct matrix a);

#endif
