/* Real solid harmonics r^l Y_lm, orthonormal on the unit sphere. */
#ifndef PUFE_HARMONICS_H
#define PUFE_HARMONICS_H

enum { MAX_HARMONICS = 16, JET = 4 };

/* Fills Y[l^2 + m] for l <= l_max <= 3 with a jet: the value at d, then the gradient. */
void solid_harmonics(int l_max, const double d[3], double Y[][JET]);

#endif
