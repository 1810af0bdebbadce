#include "species.h"

#include <math.h>

const struct species copper = {
    .charge = 1,
    .r_local = 0.58,
    .channel = {{3, 0.843283, {0.975787, -0.822070, -0.133237}, 1, {1}},
                {2, 1.089543, {0.024580, -0.249001}, 0, {0}},
                {1, 1.291602, {-0.065292}, 0, {0}}},
};

const struct species aluminium = {
    .charge = 3,
    .r_local = 0.45,
    .c1 = -8.491351,
    .channel = {{2, 0.460104, {5.088340, 2.679700}, 1, {2}}, {1, 0.536744, {2.193438}, 1, {1}}},
};

const struct species cerium = {
    .charge = 12,
    .r_local = 0.535,
    .c1 = 18.847470,
    .c2 = -0.765636,
    .channel = {{2, 0.521790, {1.321616, -1.700444}, 2, {2, 2}},
                {2, 0.470324, {0.972641, -1.451337}, 1, {6}},
                {1, 0.703593, {0.074241}, 1, {1}},
                {1, 0.306717, {-17.214790}, 1, {1}}},
};

double species_local(const struct species *species, double r)
{
    double x = r / species->r_local;
    return -species->charge * erf(x / sqrt(2)) / r +
           exp(-x * x / 2) * (species->c1 + species->c2 * x * x);
}

double species_local_transform(const struct species *species, double G2)
{
    double r = species->r_local, x = G2 * r * r;
    double gaussian = pow(2 * M_PI, 1.5) * r * r * r * (species->c1 + species->c2 * (3 - x));
    return exp(-x / 2) * (gaussian - 4 * M_PI * species->charge / G2);
}

double species_projector_norm(const struct species *species, int l, int i)
{
    double power = l + 2 * i + 1.5;
    return sqrt(2 / tgamma(power)) / pow(species->channel[l].radius, power);
}

/* HGH tie each off-diagonal entry to the later diagonal one. Only l < 2 has several projectors. */
double species_coupling(const struct species *species, int l, int i, int j)
{
    double diagonal = species->channel[l].h[i > j ? i : j];
    if (i == j) return diagonal;
    if (l == 1) return -0.5 * sqrt(5.0 / 7) * diagonal;
    if (i + j == 1) return -0.5 * sqrt(3.0 / 5) * diagonal;
    if (i + j == 2) return 0.5 * sqrt(5.0 / 21) * diagonal;
    return -0.5 * sqrt(100.0 / 63) * diagonal;
}

double species_projector_reach(const struct species *species)
{
    double widest = 0;
    for (int l = 0; l <= MAX_L; l++) widest = fmax(widest, species->channel[l].radius);
    return 8 * widest;
}

int species_projector_count(const struct species *species)
{
    int count = 0;
    for (int l = 0; l <= MAX_L; l++) count += (2 * l + 1) * species->channel[l].projectors;
    return count;
}

int species_orbital_count(const struct species *species)
{
    int count = 0;
    for (int l = 0; l <= MAX_L; l++) count += (2 * l + 1) * species->channel[l].orbitals;
    return count;
}
