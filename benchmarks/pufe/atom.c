#include "atom.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dense.h"
#include "hybridpc.h"
#include "lda.h"
#include "mixing.h"
#include "support.h"

enum { N = RADIAL_POINTS, MAX_STEPS = 100 };

/* -u''/2 in the sine basis of the grid is t(i - j) - t(i + j + 2), a cosine sum. */
static void kinetic_kernel(double t[2 * N + 1])
{
    for (int d = 0; d <= 2 * N; d++) {
        t[d] = 0;
        for (int j = 1; j <= N; j++) {
            double wave = j * M_PI / radial_point(N);
            t[d] += wave * wave / 2 * cos(M_PI * (d * j % (2 * N + 2)) / (N + 1)) / (N + 1);
        }
    }
}

static void add_projectors(const struct species *species, int l, double *H)
{
    const struct channel *channel = &species->channel[l];
    double p[MAX_PER_CHANNEL][N];
    for (int a = 0; a < channel->projectors; a++) {
        double norm = species_projector_norm(species, l, a);
        for (int i = 0; i < N; i++) {
            double r = radial_point(i), x = r / channel->radius;
            p[a][i] = norm * pow(r, 2 * a + l + 1) * exp(-x * x / 2);
        }
    }
    for (int a = 0; a < channel->projectors; a++)
        for (int b = 0; b < channel->projectors; b++) {
            double h = radial_step * species_coupling(species, l, a, b);
            for (int j = 0; j < N; j++)
                for (int i = j; i < N; i++) H[j * N + i] += h * p[a][i] * p[b][j];
        }
}

/* The lower triangle of the radial Hamiltonian, which acts on u = r R. */
static void form_hamiltonian(const struct species *species, int l, const double *t,
                             const double *screening, double *H)
{
    for (int j = 0; j < N; j++) {
        double r = radial_point(j);
        for (int i = j; i < N; i++) H[j * N + i] = t[i - j] - t[i + j + 2];
        H[j * N + j] += species_local(species, r) + screening[j] + l * (l + 1) / (2 * r * r);
    }
    add_projectors(species, l, H);
}

/* Falls from 1 to 0 over the orbitals' reach, with three derivatives zero at both ends. */
static double window(double r)
{
    double t = fmin(r / orbital_reach, 1);
    return 1 + t * t * t * t * (-35 + t * (84 + t * (-70 + 20 * t)));
}

/* The sign is chosen so that the basis does not depend on which LAPACK is in use. */
static void keep_orbital(struct spline *orbital, int l, const double *u)
{
    int peak = 0;
    for (int i = 0; i < N; i++)
        if (fabs(u[i]) > fabs(u[peak])) peak = i;
    double scale = copysign(1 / sqrt(radial_step), u[peak]);
    for (int i = 0; i < N; i++)
        orbital->value[i] = scale * u[i] / pow(radial_point(i), l + 1) * window(radial_point(i));
    spline_fit(orbital);
}

static void occupy_channel(struct atom *atom, int l, double *H)
{
    const struct channel *channel = &atom->species->channel[l];
    double u[MAX_PER_CHANNEL * N];
    dense_lowest_vectors(N, H, channel->orbitals, u);
    for (int a = 0; a < channel->orbitals; a++) {
        for (int i = 0; i < N; i++)
            atom->charge[i] += channel->occupation[a] * u[a * N + i] * u[a * N + i];
        keep_orbital(&atom->orbital[l][a], l, &u[a * N]);
    }
}

/* Hartree plus exchange and correlation. */
static void screen(const double *charge, double *screening)
{
    for (int i = 0; i < N; i++) {
        double r = radial_point(i);
        screening[i] = lda_potential(charge[i] / (4 * M_PI * r * r * radial_step));
        for (int j = 0; j < N; j++) screening[i] += charge[j] / radial_point(i > j ? i : j);
    }
}

void atom_solve(struct atom *atom, const struct species *species)
{
    double t[2 * N + 1], input[N], output[N], difference = INFINITY;
    double *H = allocate((size_t)N * N, sizeof *H);
    struct mixer mixer = {.length = N, .damping = 0.7};
    atom->species = species;
    kinetic_kernel(t);
    for (int i = 0; i < N; i++)
        input[i] = 0.8 * species->charge * erf(radial_point(i) / 1.5) / radial_point(i);
    while (!(difference <= 1e-9)) {
        if (mixer.steps == MAX_STEPS) fail(HPC_NOT_CONVERGED, "a free atom did not converge");
        memset(atom->charge, 0, sizeof atom->charge);
        for (int l = 0; l <= MAX_L; l++) {
            if (species->channel[l].orbitals == 0) continue;
            form_hamiltonian(species, l, t, input, H);
            occupy_channel(atom, l, H);
        }
        screen(atom->charge, output);
        difference = mixer_advance(&mixer, input, output);
    }
    mixer_free(&mixer);
    free(H);
}

double atom_density_transform(const struct atom *atom, double G)
{
    double sum = 0;
    for (int i = 0; i < N; i++) {
        double x = G * radial_point(i);
        sum += atom->charge[i] * (x > 0 ? sin(x) / x : 1);
    }
    return sum;
}
