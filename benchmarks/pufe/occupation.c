#include "occupation.h"

#include <math.h>

static const double kT = 0.01;

double occupation(double energy, double fermi_level, int kpoints)
{
    return (1 - tanh((energy - fermi_level) / (2 * kT))) / kpoints;
}

double find_fermi_level(const double *const *energies, int kpoints, int states, double electrons)
{
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < kpoints; k++) {
        low = fmin(low, energies[k][0] - 100 * kT);
        high = fmax(high, energies[k][states - 1] + 100 * kT);
    }
    for (int halving = 0; halving < 64; halving++) {
        double middle = (low + high) / 2, held = 0;
        for (int k = 0; k < kpoints; k++)
            for (int i = 0; i < states; i++) held += occupation(energies[k][i], middle, kpoints);
        if (held < electrons)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}
