/* The unknowns and who touches whom, which is the same at every k-point.
 *
 * The cubic functions come first, seven to a corner. Then, atom by atom, each corner within the
 * enrichment radius adds its trilinear function times each of the atom's orbitals. */
#ifndef PUFE_BASIS_H
#define PUFE_BASIS_H

#include "mesh.h"
#include "pattern.h"

/* A basis function inside one element. */
struct function {
    int shape;
    int orbital; /* among those of the element's enriching atoms; -1 for a cubic function */
};

struct element {
    struct set enriching, projecting; /* atoms whose orbitals, and whose projectors, are felt */
    int orbitals;                     /* of all the enriching atoms */
    struct function *function;        /* in the order of the element's unknowns */
};

struct basis {
    const struct mesh *mesh;
    int n, rank;                       /* unknowns and projectors */
    int *first_projector;              /* [atom] */
    struct element *element;           /* [element] */
    struct set *unknowns, *projectors; /* [element] */
    struct pattern square, tall;       /* of S and H_loc, and of F */
};

void basis_init(struct basis *basis, const struct mesh *mesh, double radius);
void basis_free(struct basis *basis);

#endif
