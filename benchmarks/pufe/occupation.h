/* Fermi-Dirac filling at kT = 0.01 Ha, over k-points of equal weight. */
#ifndef PUFE_OCCUPATION_H
#define PUFE_OCCUPATION_H

/* The electrons in a state, with both spins and the weight of its k-point. */
double occupation(double energy, double fermi_level, int kpoints);

/* energies[k] are `states` ascending eigenvalues, with room for more than `electrons`. */
double find_fermi_level(const double *const *energies, int kpoints, int states, double electrons);

#endif
