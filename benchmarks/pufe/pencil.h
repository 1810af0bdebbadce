/* The matrices of one k-point, and the density of its states. */
#ifndef PUFE_PENCIL_H
#define PUFE_PENCIL_H

#include "bloch.h"
#include "hybridpc.h"

struct pencil {
    const struct basis *basis;
    struct wavevector wavevector;
    hpc_matrix S, F, G, H_loc; /* views of the arrays below */
    double *overlap, *kinetic, *hamiltonian, *projections, *coupling;
    double **orbitals; /* [element]: a table of their values */
};

/* Assembles S, F and G, which do not change during the SCF. */
void pencil_init(struct pencil *pencil, const struct basis *basis, const double k[3]);
void pencil_free(struct pencil *pencil);

/* Assembles H_loc for a potential. */
void pencil_set_potential(struct pencil *pencil, const double *potential);

/* Adds the sum of occupation[i] |psi_i|^2 over the first `states` columns of X. */
void pencil_add_density(const struct pencil *pencil, const hpc_matrix *X, int states,
                        const double *occupation, double *density);

#endif
