/* Hartwigsen-Goedecker-Hutter pseudopotentials, in atomic units. */
#ifndef PUFE_SPECIES_H
#define PUFE_SPECIES_H

enum { MAX_L = 3, MAX_PER_CHANNEL = 3 };

/* What belongs to one angular momentum. */
struct channel {
    int projectors;
    double radius, h[MAX_PER_CHANNEL]; /* r_l and the diagonal of h^l */
    int orbitals;                      /* occupied in the free atom; they enrich the basis */
    double occupation[MAX_PER_CHANNEL];
};

struct species {
    double charge, r_local, c1, c2;
    struct channel channel[MAX_L + 1];
};

extern const struct species copper, aluminium, cerium;

/* The local potential at r > 0, and its Fourier transform at |G|^2 > 0. */
double species_local(const struct species *species, double r);
double species_local_transform(const struct species *species, double G2);

/* The radial projector p_i^l(r) / r^l is this constant times r^2i exp(-r^2 / 2 r_l^2). */
double species_projector_norm(const struct species *species, int l, int i);

/* h^l_ij */
double species_coupling(const struct species *species, int l, int i, int j);

/* The distance beyond which every projector is negligible. */
double species_projector_reach(const struct species *species);

/* Both count the 2l + 1 harmonics of each radial function. */
int species_projector_count(const struct species *species);
int species_orbital_count(const struct species *species);

#endif
