/* What the harnesses of the matrix formats share. */
#ifndef FUZZ_READ_MATRIX_H
#define FUZZ_READ_MATRIX_H

#include "matrix/formats.h"

/* Reads the bytes as a file, in each role, and aborts unless that gives a sound matrix or a
 * message. */
void read_in_both_roles(const uint8_t *data, size_t size);

#endif
