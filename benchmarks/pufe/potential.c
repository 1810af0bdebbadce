#include "potential.h"

#include <math.h>
#include <stdlib.h>

#include "lda.h"
#include "support.h"

/* A radial Fourier transform for each kind of atom. */
typedef double form_factor(const void *context, int kind, double G2);

/* The sum of one radial function about every atom. It has the period of the crystal. */
static void superpose(const struct fourier *fourier, form_factor *form, const void *context,
                      double *field)
{
    const struct cell *cell = fourier->mesh->cell;
    double complex *coefficients = allocate(fourier->coefficients, sizeof *coefficients);
    for (size_t c = 0; c < fourier->coefficients; c++) {
        double m[3], G2 = fourier_wavevector(fourier, c, m);
        if (m[0] != floor(m[0]) || m[1] != floor(m[1]) || m[2] != floor(m[2])) continue;
        for (int kind = 0; kind < BASIS_ATOMS; kind++)
            coefficients[c] += cexp(-2 * M_PI * I * dot3(m, cell->crystal->position[kind])) *
                               form(context, kind, G2) / cell->crystal_volume;
    }
    fourier_synthesise(fourier, coefficients, field);
}

/* The mean is left out, here and in the Hartree term: it only moves the zero of energy. */
static double ionic_form(const void *context, int kind, double G2)
{
    const struct crystal *crystal = context;
    return G2 > 0 ? species_local_transform(crystal->species[kind], G2) : 0;
}

void potential_init(struct potential *potential, const struct mesh *mesh)
{
    fourier_init(&potential->fourier, mesh);
    potential->ionic = allocate(mesh->grid_points, sizeof *potential->ionic);
    superpose(&potential->fourier, ionic_form, mesh->cell->crystal, potential->ionic);
}

void potential_free(struct potential *potential)
{
    fourier_free(&potential->fourier);
    free(potential->ionic);
}

enum { SAMPLES = 2000 };

/* The atoms' density transforms on a uniform grid of |G|, to interpolate in. */
struct density_table {
    double step, value[BASIS_ATOMS][SAMPLES + 1];
};

static double density_form(const void *context, int kind, double G2)
{
    const struct density_table *table = context;
    double place = sqrt(G2) / table->step, beyond = place - floor(place);
    const double *value = &table->value[kind][(int)place];
    return (1 - beyond) * value[0] + beyond * value[1];
}

void potential_start_density(const struct potential *potential, double *density)
{
    const struct fourier *fourier = &potential->fourier;
    double miller[3], highest = 0;
    for (size_t c = 0; c < fourier->coefficients; c++)
        highest = fmax(highest, fourier_wavevector(fourier, c, miller));
    struct density_table table = {.step = sqrt(highest) / (SAMPLES - 1)};
    for (int kind = 0; kind < BASIS_ATOMS; kind++)
        for (int i = 0; i <= SAMPLES; i++)
            table.value[kind][i] =
                atom_density_transform(&fourier->mesh->cell->kind[kind], i * table.step);
    superpose(fourier, density_form, &table, density);
}

void potential_of_density(const struct potential *potential, const double *density, double *field)
{
    const struct fourier *fourier = &potential->fourier;
    double complex *hartree = fourier_analyse(fourier, density);
    for (size_t c = 0; c < fourier->coefficients; c++) {
        double miller[3], G2 = fourier_wavevector(fourier, c, miller);
        hartree[c] *= G2 > 0 ? 4 * M_PI / G2 : 0;
    }
    fourier_synthesise(fourier, hartree, field);
#pragma omp parallel for
    for (size_t i = 0; i < fourier->mesh->grid_points; i++)
        field[i] += potential->ionic[i] + lda_potential(density[i]);
}
