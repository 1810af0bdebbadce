/* The few BLAS and LAPACK calls that the program makes. Matrices are column-major and packed. */
#ifndef PUFE_DENSE_H
#define PUFE_DENSE_H

#include <complex.h>
#include <stdbool.h>

/* The upper triangle of C = keep C + scale A^T A, for A of `depth` by n. */
void dense_gram(int n, int depth, double scale, const double *A, double keep, double *C);

/* C = A B and C = A^T B, for C of `rows` by `columns`. */
void dense_product(int rows, int columns, int depth, const double *A, const double *B, double *C);
void dense_inner(int rows, int columns, int depth, const double *A, const double *B, double *C);

/* C = A^T B^T, or C = A^T conj(B) if `adjoint`. */
void dense_contract(int rows, int columns, int depth, const double complex *A,
                    const double complex *B, bool adjoint, double complex *C);

/* The lowest `count` eigenvectors of the symmetric A, which is destroyed. */
void dense_lowest_vectors(int n, double *A, int count, double *vectors);

/* Overwrites b with A^-1 b and destroys A; false if A is singular. */
bool dense_solve(int n, double *A, double *b);

#endif
