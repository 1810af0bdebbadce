/* What the tests of matrix files share. */
#ifndef TESTS_MATRIX_SUPPORT_H
#define TESTS_MATRIX_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

bool same_bits(double a, double b);
uint64_t random_bits(uint64_t *seed);
double random_double(uint64_t *seed); /* any finite one */

#endif
