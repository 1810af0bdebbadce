/* Bloch sums of atom-centred functions, at the quadrature points of one element.
 *
 * A table holds one column of values per function and part: one part at the Gamma point, and the
 * real and the imaginary part elsewhere. So all the assembly is in real arithmetic. */
#ifndef PUFE_BLOCH_H
#define PUFE_BLOCH_H

#include "basis.h"

struct wavevector {
    double k[3]; /* in the cell's reciprocal lattice coordinates */
    int parts;
};

struct wavevector wavevector_at(const double k[3]);

/* The real and imaginary part of exp(2 pi i k . image). */
void bloch_phase(const struct wavevector *wavevector, const int image[3], double phase[2]);

/* New tables, [jet][orbital][part][point] and [projector][part][point]. */
double *bloch_orbitals(const struct basis *basis, const struct wavevector *wavevector, int element);
double *bloch_projectors(const struct basis *basis, const struct wavevector *wavevector,
                         int element);

#endif
