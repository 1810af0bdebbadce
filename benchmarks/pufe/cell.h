/* The periodic cell: a crystal repeated along each axis, with its atoms.
 * Lattice coordinates are those of the crystal, so the cell spans [0, repeat) on each axis. */
#ifndef PUFE_CELL_H
#define PUFE_CELL_H

#include "atom.h"
#include "crystal.h"

struct cell {
    const struct crystal *crystal;
    int repeat[3];
    int atoms;                           /* atom a is of the kind a % BASIS_ATOMS */
    double lattice[3][3], inverse[3][3]; /* x = u lattice, and u = x inverse */
    double crystal_volume;
    struct atom kind[BASIS_ATOMS];
};

/* An atom or one of its periodic images. */
struct site {
    int atom;
    int image[3]; /* in whole cells */
    double x[3];  /* Cartesian, from the point that was asked about */
};

enum { MAX_SITES = 256 };

struct cell *cell_create(const struct crystal *crystal, const int repeat[3]);

static inline const struct atom *cell_atom(const struct cell *cell, int atom)
{
    return &cell->kind[atom % BASIS_ATOMS];
}

void cell_cartesian(const struct cell *cell, const double u[3], double x[3]);

/* The sites of one kind nearer than `reach` to u, at a cost that does not grow with the cell. */
int cell_sites_near(const struct cell *cell, int kind, const double u[3], double reach,
                    struct site sites[MAX_SITES]);

static inline double dot3(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif
