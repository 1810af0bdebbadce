#include "fourier.h"

#include <math.h>
#include <stdlib.h>

#include "dense.h"
#include "support.h"

enum { HIGHEST_WAVE = 16 }; /* periods per crystal axis */

static double miller_index(const struct fourier *fourier, int axis, int wave)
{
    return (double)wave / fourier->mesh->cell->repeat[axis] - HIGHEST_WAVE;
}

void fourier_init(struct fourier *fourier, const struct mesh *mesh)
{
    *fourier = (struct fourier){.mesh = mesh, .coefficients = 1};
    for (int a = 0; a < 3; a++) {
        int waves = fourier->waves[a] = 2 * HIGHEST_WAVE * mesh->cell->repeat[a] + 1;
        int points = fourier->points[a] = mesh->extent[a] * mesh->order;
        fourier->coefficients *= waves;
        fourier->wave[a] = allocate((size_t)waves * points, sizeof(double complex));
        for (int i = 0; i < points; i++) {
            int element = i / mesh->order;
            double u = (element + (mesh->gauss[i % mesh->order] + 1) / 2) / mesh->divisions;
            for (int w = 0; w < waves; w++)
                fourier->wave[a][w * points + i] =
                    cexp(2 * M_PI * I * miller_index(fourier, a, w) * u);
        }
    }
}

void fourier_free(struct fourier *fourier)
{
    for (int a = 0; a < 3; a++) free(fourier->wave[a]);
}

double fourier_wavevector(const struct fourier *fourier, size_t coefficient, double miller[3])
{
    for (int a = 2; a >= 0; a--) {
        miller[a] = miller_index(fourier, a, (int)(coefficient % fourier->waves[a]));
        coefficient /= fourier->waves[a];
    }
    double G[3];
    for (int x = 0; x < 3; x++) G[x] = 2 * M_PI * dot3(fourier->mesh->cell->inverse[x], miller);
    return dot3(G, G);
}

/* Each product transforms the fastest axis and makes it the slowest; three restore the order.
 * Frees `array` and returns a new one. */
static double complex *transform(const struct fourier *fourier, double complex *array,
                                 bool to_waves)
{
    const int *from = to_waves ? fourier->points : fourier->waves;
    const int *to = to_waves ? fourier->waves : fourier->points;
    size_t size = (size_t)from[0] * from[1] * from[2];
    for (int a = 2; a >= 0; a--) {
        int rest = (int)(size / from[a]);
        size = (size_t)rest * to[a];
        double complex *next = allocate(size, sizeof *next);
        dense_contract(rest, to[a], from[a], array, fourier->wave[a], to_waves, next);
        free(array);
        array = next;
    }
    return array;
}

double complex *fourier_analyse(const struct fourier *fourier, const double *field)
{
    const struct mesh *mesh = fourier->mesh;
    double volume = mesh->cell->crystal_volume * mesh->cell->atoms / BASIS_ATOMS;
    double complex *weighted = allocate(mesh->grid_points, sizeof *weighted);
    for (size_t i = 0; i < mesh->grid_points; i++)
        weighted[i] = field[i] * mesh->grid_weight[i] / volume;
    return transform(fourier, weighted, true);
}

void fourier_synthesise(const struct fourier *fourier, double complex *coefficients, double *field)
{
    double complex *values = transform(fourier, coefficients, false);
    for (size_t i = 0; i < fourier->mesh->grid_points; i++) field[i] = creal(values[i]);
    free(values);
}
