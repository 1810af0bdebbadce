/* The free pseudo-atom, whose orbitals enrich the basis and whose density starts the SCF. */
#ifndef PUFE_ATOM_H
#define PUFE_ATOM_H

#include "species.h"
#include "spline.h"

static const double orbital_reach = 8.0; /* Bohr; the orbitals are brought smoothly to zero here */

struct atom {
    const struct species *species;
    struct spline orbital[MAX_L + 1][MAX_PER_CHANNEL]; /* R(r) / r^l */
    double charge[RADIAL_POINTS];                      /* 4 pi r^2 rho dr */
};

void atom_solve(struct atom *atom, const struct species *species);

/* The Fourier transform of the density at |G|. */
double atom_density_transform(const struct atom *atom, double G);

#endif
