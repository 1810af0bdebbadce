/* Plane-wave expansions of fields. The Gauss grid is not uniform, so there is no FFT: each axis is
 * one matrix product. Coefficients are numbered like grid points, from the lowest wave upwards. */
#ifndef PUFE_FOURIER_H
#define PUFE_FOURIER_H

#include <complex.h>

#include "mesh.h"

struct fourier {
    const struct mesh *mesh;
    int waves[3], points[3]; /* along each axis */
    size_t coefficients;
    double complex *wave[3]; /* [wave][point] */
};

void fourier_init(struct fourier *fourier, const struct mesh *mesh);
void fourier_free(struct fourier *fourier);

/* Returns |G|^2 of a coefficient. `miller` is G in the crystal's reciprocal lattice: whole numbers
 * for the waves that have the crystal's period. */
double fourier_wavevector(const struct fourier *fourier, size_t coefficient, double miller[3]);

/* Returns a new array of coefficients. */
double complex *fourier_analyse(const struct fourier *fourier, const double *field);

/* Frees the coefficients. */
void fourier_synthesise(const struct fourier *fourier, double complex *coefficients, double *field);

#endif
