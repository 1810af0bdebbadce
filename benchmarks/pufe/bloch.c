#include "bloch.h"

#include <math.h>
#include <string.h>

#include "support.h"

enum { MAX_NUMBERS = MAX_PER_CHANNEL * MAX_HARMONICS * JET };

/* The orbitals or the projectors of one atom. */
struct family {
    const struct atom *atom;
    int functions, derivatives;
    double reach;
    double norm[MAX_L + 1][MAX_PER_CHANNEL]; /* of projectors */
    /* Fills values[function][derivative] at d from the atom. */
    void (*evaluate)(const struct family *family, const double d[3], double *values);
};

struct wavevector wavevector_at(const double k[3])
{
    return (struct wavevector){{k[0], k[1], k[2]}, dot3(k, k) > 0 ? 2 : 1};
}

void bloch_phase(const struct wavevector *wavevector, const int image[3], double phase[2])
{
    double angle = 2 * M_PI * dot3(wavevector->k, (double[]){image[0], image[1], image[2]});
    phase[0] = cos(angle);
    phase[1] = sin(angle);
}

static void evaluate_orbitals(const struct family *family, const double d[3], double *values)
{
    const struct channel *channel = family->atom->species->channel;
    double r = sqrt(dot3(d, d)), Y[MAX_HARMONICS][JET];
    int l_max = MAX_L;
    while (l_max > 0 && channel[l_max].orbitals == 0) l_max--;
    solid_harmonics(l_max, d, Y);
    for (int l = 0; l <= l_max; l++)
        for (int i = 0; i < channel[l].orbitals; i++) {
            double f, slope_over_r;
            spline_evaluate(&family->atom->orbital[l][i], r, &f, &slope_over_r);
            for (int m = l * l; m < (l + 1) * (l + 1); m++) {
                *values++ = f * Y[m][0];
                for (int x = 0; x < 3; x++)
                    *values++ = slope_over_r * d[x] * Y[m][0] + f * Y[m][1 + x];
            }
        }
}

static void evaluate_projectors(const struct family *family, const double d[3], double *values)
{
    const struct channel *channel = family->atom->species->channel;
    double r2 = dot3(d, d), Y[MAX_HARMONICS][JET];
    int l_max = MAX_L;
    while (l_max > 0 && channel[l_max].projectors == 0) l_max--;
    solid_harmonics(l_max, d, Y);
    for (int l = 0; l <= l_max; l++) {
        double f = exp(-r2 / (2 * channel[l].radius * channel[l].radius));
        for (int i = 0; i < channel[l].projectors; i++, f *= r2)
            for (int m = l * l; m < (l + 1) * (l + 1); m++)
                *values++ = family->norm[l][i] * f * Y[m][0];
    }
}

/* The images of an atom that reach into the element, with their phases. */
struct images {
    int count;
    struct site site[MAX_SITES];
    double phase[MAX_SITES][2];
};

static void find_images(const struct mesh *mesh, const struct wavevector *wavevector, int element,
                        int atom, double reach, struct images *images)
{
    double centre[3];
    mesh_position(mesh, element, 0.5, centre);
    int near =
        cell_sites_near(mesh->cell, atom % BASIS_ATOMS, centre, reach + mesh->radius, images->site);
    images->count = 0;
    for (int s = 0; s < near; s++) {
        if (images->site[s].atom != atom) continue;
        bloch_phase(wavevector, images->site[s].image, images->phase[images->count]);
        images->site[images->count++] = images->site[s];
    }
}

static void sum_at_point(const struct family *family, const struct images *images, int parts,
                         const double x[3], double sum[2][MAX_NUMBERS])
{
    int numbers = family->functions * family->derivatives;
    for (int part = 0; part < parts; part++) memset(sum[part], 0, numbers * sizeof(double));
    for (int s = 0; s < images->count; s++) {
        const double *site = images->site[s].x;
        double d[3] = {x[0] - site[0], x[1] - site[1], x[2] - site[2]}, values[MAX_NUMBERS];
        if (dot3(d, d) >= family->reach * family->reach) continue;
        family->evaluate(family, d, values);
        for (int part = 0; part < parts; part++) {
#pragma omp simd
            for (int i = 0; i < numbers; i++) sum[part][i] += images->phase[s][part] * values[i];
        }
    }
}

static struct family orbitals_of(const struct atom *atom)
{
    return (struct family){.atom = atom,
                           .functions = species_orbital_count(atom->species),
                           .derivatives = JET,
                           .reach = orbital_reach,
                           .evaluate = evaluate_orbitals};
}

static struct family projectors_of(const struct atom *atom)
{
    struct family family = {.atom = atom,
                            .functions = species_projector_count(atom->species),
                            .derivatives = 1,
                            .reach = species_projector_reach(atom->species),
                            .evaluate = evaluate_projectors};
    for (int l = 0; l <= MAX_L; l++)
        for (int i = 0; i < atom->species->channel[l].projectors; i++)
            family.norm[l][i] = species_projector_norm(atom->species, l, i);
    return family;
}

/* Fills a table whose derivatives lie `stride` apart with one family of each of the atoms. */
static void tabulate(const struct mesh *mesh, const struct wavevector *wavevector, int element,
                     const struct set *atoms, struct family (*family_of)(const struct atom *),
                     size_t stride, double *table)
{
    int parts = wavevector->parts;
    size_t points = mesh->points;
    for (int a = 0; a < atoms->count; a++) {
        struct family family = family_of(cell_atom(mesh->cell, atoms->index[a]));
        struct images images;
        find_images(mesh, wavevector, element, atoms->index[a], family.reach, &images);
        for (size_t q = 0; q < points; q++) {
            double sum[2][MAX_NUMBERS];
            sum_at_point(&family, &images, parts, mesh->offset[q], sum);
            for (int f = 0; f < family.functions; f++)
                for (int part = 0; part < parts; part++)
                    for (int d = 0; d < family.derivatives; d++)
                        table[d * stride + (f * parts + part) * points + q] =
                            sum[part][f * family.derivatives + d];
        }
        table += family.functions * parts * points;
    }
}

double *bloch_orbitals(const struct basis *basis, const struct wavevector *wavevector, int element)
{
    const struct element *e = &basis->element[element];
    size_t stride = (size_t)e->orbitals * wavevector->parts * basis->mesh->points;
    double *table = allocate(JET * stride, sizeof *table);
    tabulate(basis->mesh, wavevector, element, &e->enriching, orbitals_of, stride, table);
    return table;
}

double *bloch_projectors(const struct basis *basis, const struct wavevector *wavevector,
                         int element)
{
    size_t columns = (size_t)basis->projectors[element].count * wavevector->parts;
    double *table = allocate(columns * basis->mesh->points, sizeof *table);
    tabulate(basis->mesh, wavevector, element, &basis->element[element].projecting, projectors_of,
             0, table);
    return table;
}
