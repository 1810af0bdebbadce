/* What the tests of matrix files share. */
#ifndef TESTS_MATRIX_SUPPORT_H
#define TESTS_MATRIX_SUPPORT_H

#include "hybridpc_io/matrix.h"

#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Written by NumPy and SciPy, or to the formats' descriptions. The fuzzers start from them. */
#define SEEDS "tests/fuzz/seeds/"

bool same_bits(double a, double b);
uint64_t random_bits(uint64_t *seed);
double random_double(uint64_t *seed); /* any finite one */

/* A folder for files, a reader, and what the latest read gave. */
struct bench {
    char folder[256], path[512];
    hpc_io_reader *reader;
    const hpc_matrix *matrix;
    hpc_io_log log;
    char warnings[4096];
};

/* cmocka's group fixtures; the state is a struct bench. */
int set_up_bench(void **state);
int tear_down_bench(void **state);

/* Each returns a path in the folder, which lasts until the next call. */
const char *path_of(struct bench *bench, const char *name);
const char *save(struct bench *bench, const void *bytes, size_t length);

/* Returns the length of a file, which must be less than `capacity`. */
size_t load(const char *path, void *bytes, size_t capacity);
int count_files(const char *folder);

hpc_status read_path(struct bench *bench, const char *path, hpc_io_role role);
hpc_status read_text(struct bench *bench, const char *text, hpc_io_role role);

/* Of a matrix as the reader gives it; a lower triangle is mirrored. */
double complex entry(const hpc_matrix *a, int row, int column);

/* Fails unless the latest read gave these entries, which run by rows. */
void expect_entries(const struct bench *bench, int rows, int columns, const double complex *entries,
                    const char *what);
void expect_within(const char *message, const char *fragment);

#endif
