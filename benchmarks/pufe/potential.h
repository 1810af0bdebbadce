/* The local Kohn-Sham potential: ions, Hartree, exchange and correlation. */
#ifndef PUFE_POTENTIAL_H
#define PUFE_POTENTIAL_H

#include "fourier.h"

struct potential {
    struct fourier fourier;
    double *ionic; /* a field */
};

void potential_init(struct potential *potential, const struct mesh *mesh);
void potential_free(struct potential *potential);

/* The sum of the free atoms' densities. */
void potential_start_density(const struct potential *potential, double *density);

void potential_of_density(const struct potential *potential, const double *density, double *field);

#endif
