/* The paper's three test systems. */
#ifndef PUFE_CRYSTAL_H
#define PUFE_CRYSTAL_H

#include "species.h"

enum { BASIS_ATOMS = 2, MAX_KPOINTS = 2 };

struct crystal {
    const char *name;
    double scale, vectors[3][3]; /* the lattice vectors are the rows, times `scale` Bohr */
    const struct species *species[BASIS_ATOMS];
    double position[BASIS_ATOMS][3]; /* in lattice coordinates */
    int kpoints;
    double k[MAX_KPOINTS][3];
    int eigenpairs, extra_vectors; /* the paper's m and m0 */
    double shift;                  /* of the paper's global preconditioner */
};

/* NULL if there is none of that name. */
const struct crystal *crystal_named(const char *name);

#endif
