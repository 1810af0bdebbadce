/* Every integral is a product of tables: with B the basis functions of an element at its
 * quadrature points, scaled by the roots of the weights, its block of S is B^H B. */
#include "pencil.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dense.h"
#include "support.h"

/* One thread's room for the largest element. */
struct scratch {
    double *scale; /* [point] */
    double *table; /* [function][part][point] */
    double *block;
};

/* A block has a row per function and a column per function, projector or state. */
static struct scratch scratch_create(const struct pencil *pencil, int states)
{
    const struct basis *basis = pencil->basis;
    size_t widest = states, parts = pencil->wavevector.parts, points = basis->mesh->points,
           most = 0;
    for (int e = 0; e < basis->mesh->elements; e++) {
        size_t functions = basis->unknowns[e].count, projectors = basis->projectors[e].count;
        if (functions > most) most = functions;
        if (projectors > widest) widest = projectors;
    }
    if (most > widest) widest = most;
    return (struct scratch){allocate(points, sizeof(double)),
                            allocate(most * parts * points, sizeof(double)),
                            allocate(most * parts * widest * parts, sizeof(double))};
}

static void scratch_free(struct scratch *scratch)
{
    free(scratch->scale);
    free(scratch->table);
    free(scratch->block);
}

static void scaled_shape(int points, const double *scale, double phase, const double *shape,
                         double *out)
{
#pragma omp simd
    for (int q = 0; q < points; q++) out[q] = scale[q] * phase * shape[q];
}

static void scaled_product(int points, const double *scale, const double *a, const double *b,
                           double *out)
{
#pragma omp simd
    for (int q = 0; q < points; q++) out[q] = scale[q] * a[q] * b[q];
}

static void add_scaled_product(int points, const double *scale, const double *a, const double *b,
                               double *out)
{
#pragma omp simd
    for (int q = 0; q < points; q++) out[q] += scale[q] * a[q] * b[q];
}

/* Fills scratch->table with the element's basis functions (derivative 0) or one component of their
 * gradients, times scratch->scale. Returns the number of columns. */
static int tabulate(const struct pencil *pencil, int e, int derivative, struct scratch *scratch)
{
    const struct mesh *mesh = pencil->basis->mesh;
    const struct element *element = &pencil->basis->element[e];
    int parts = pencil->wavevector.parts, points = mesh->points, image[3];
    int columns = pencil->basis->unknowns[e].count * parts;
    size_t to_gradient = (size_t)derivative * element->orbitals * parts * points;
    double phase[CORNERS][2];
    for (int c = 0; c < CORNERS; c++) {
        mesh_corner(mesh, e, c, image);
        bloch_phase(&pencil->wavevector, image, phase[c]);
    }
    for (int column = 0; column < columns; column++) {
        struct function f = element->function[column / parts];
        int part = column % parts;
        const double *shape = mesh_shape(mesh, f.shape, derivative), *scale = scratch->scale;
        double *out = &scratch->table[(size_t)column * points];
        if (f.orbital < 0) {
            scaled_shape(points, scale, phase[brick_node(f.shape).corner][part], shape, out);
            continue;
        }
        const double *orbital = &pencil->orbitals[e][(size_t)(f.orbital * parts + part) * points];
        scaled_product(points, scale, shape, orbital, out);
        if (derivative > 0)
            add_scaled_product(points, scale, mesh_shape(mesh, f.shape, 0), orbital + to_gradient,
                               out);
    }
    return columns;
}

/* Adds an element's block to a sparse matrix. The block holds the real products of all parts,
 * block[row][part][column][part], of which conj(a + ib) (c + id) = (ac + bd) + i (ad - bc). */
static void add_block(const struct pattern *pattern, int parts, const struct set *rows,
                      const struct set *columns, const double *block, double *values)
{
    size_t width = (size_t)columns->count * parts;
    for (int i = 0; i < rows->count; i++) {
        const double *a = &block[i * width * parts], *b = a + width;
        int64_t entry = pattern->starts[rows->index[i]];
        for (int j = 0; j < (pattern->lower ? i + 1 : columns->count); j++) {
            while (pattern->indices[entry] != columns->index[j]) entry++;
            if (parts == 1) {
                values[entry] += a[j];
                continue;
            }
            values[2 * entry] += a[2 * j] + b[2 * j + 1];
            if (!pattern->lower || j < i) values[2 * entry + 1] += a[2 * j + 1] - b[2 * j];
        }
    }
}

static void add_square_block(const struct pencil *pencil, int e, const double *block,
                             double *values)
{
    const struct set *unknowns = &pencil->basis->unknowns[e];
    add_block(&pencil->basis->square, pencil->wavevector.parts, unknowns, unknowns, block, values);
}

/* Needs the table of the basis functions' values. */
static void add_projections(struct pencil *pencil, int e, struct scratch *scratch)
{
    const struct basis *basis = pencil->basis;
    int parts = pencil->wavevector.parts, points = basis->mesh->points;
    int columns = basis->projectors[e].count * parts;
    if (columns == 0) return;
    double *projectors = bloch_projectors(basis, &pencil->wavevector, e);
    for (size_t j = 0; j < (size_t)columns; j++)
        for (int q = 0; q < points; q++) projectors[j * points + q] *= scratch->scale[q];
    dense_inner(columns, basis->unknowns[e].count * parts, points, projectors, scratch->table,
                scratch->block);
    add_block(&basis->tall, parts, &basis->unknowns[e], &basis->projectors[e], scratch->block,
              pencil->projections);
    free(projectors);
}

static void add_constant_terms(struct pencil *pencil, int e, const double *weight,
                               struct scratch *scratch)
{
    int points = pencil->basis->mesh->points;
    mesh_gather(pencil->basis->mesh, e, weight, scratch->scale);
    for (int q = 0; q < points; q++) scratch->scale[q] = sqrt(scratch->scale[q]);
    pencil->orbitals[e] = bloch_orbitals(pencil->basis, &pencil->wavevector, e);

    dense_gram(tabulate(pencil, e, 0, scratch), points, 1, scratch->table, 0, scratch->block);
    add_square_block(pencil, e, scratch->block, pencil->overlap);
    add_projections(pencil, e, scratch);
    for (int x = 1; x < JET; x++)
        dense_gram(tabulate(pencil, e, x, scratch), points, 0.5, scratch->table, x > 1,
                   scratch->block);
    add_square_block(pencil, e, scratch->block, pencil->kinetic);

    /* The gradients are not needed again. */
    size_t columns = (size_t)pencil->basis->element[e].orbitals * pencil->wavevector.parts;
    pencil->orbitals[e] = reallocate(pencil->orbitals[e], columns * points, sizeof(double));
}

static void subtract_well(struct pencil *pencil, int e, const double *weighted_depth,
                          struct scratch *scratch)
{
    int points = pencil->basis->mesh->points;
    mesh_gather(pencil->basis->mesh, e, weighted_depth, scratch->scale);
    for (int q = 0; q < points; q++) scratch->scale[q] = sqrt(scratch->scale[q]);
    dense_gram(tabulate(pencil, e, 0, scratch), points, -1, scratch->table, 0, scratch->block);
    add_square_block(pencil, e, scratch->block, pencil->hamiltonian);
}

/* Colour by colour, so the sums need no locks and come out the same on any number of threads. */
static void assemble(struct pencil *pencil, const double *field,
                     void (*add_element)(struct pencil *, int, const double *, struct scratch *))
{
    const struct mesh *mesh = pencil->basis->mesh;
#pragma omp parallel
    {
        struct scratch scratch = scratch_create(pencil, 0);
        for (int colour = 0; colour < COLOURS; colour++) {
#pragma omp for schedule(dynamic)
            for (int e = 0; e < mesh->elements; e++)
                if (mesh_colour(mesh, e) == colour) add_element(pencil, e, field, &scratch);
        }
        scratch_free(&scratch);
    }
}

/* G is block diagonal: h^l for each atom and each harmonic. */
static void fill_coupling(const struct basis *basis, double *G)
{
    const struct cell *cell = basis->mesh->cell;
    size_t rank = basis->rank;
    for (int atom = 0, first = 0; atom < cell->atoms; atom++) {
        const struct species *species = cell_atom(cell, atom)->species;
        for (int l = 0; l <= MAX_L; l++) {
            int harmonics = 2 * l + 1, size = species->channel[l].projectors * harmonics;
            for (int i = 0; i < size; i++)
                for (int j = i % harmonics; j < size; j += harmonics)
                    G[(first + j) * rank + first + i] =
                        species_coupling(species, l, i / harmonics, j / harmonics);
            first += size;
        }
    }
}

static double *allocate_values(const struct pattern *pattern, int parts)
{
    return allocate(pattern->starts[pattern->rows] * parts, sizeof(double));
}

static hpc_matrix sparse_view(const struct pattern *pattern, int parts, const double *values)
{
    return (hpc_matrix){.size = sizeof(hpc_matrix),
                        .rows = pattern->rows,
                        .columns = pattern->columns,
                        .layout = HPC_CSR,
                        .part = pattern->lower ? HPC_LOWER : HPC_FULL,
                        .is_complex = parts == 2,
                        .starts64 = pattern->starts,
                        .indices = pattern->indices,
                        .values = values};
}

void pencil_init(struct pencil *pencil, const struct basis *basis, const double k[3])
{
    struct wavevector wavevector = wavevector_at(k);
    int parts = wavevector.parts;
    *pencil = (struct pencil){
        .basis = basis,
        .wavevector = wavevector,
        .overlap = allocate_values(&basis->square, parts),
        .kinetic = allocate_values(&basis->square, parts),
        .hamiltonian = allocate_values(&basis->square, parts),
        .projections = allocate_values(&basis->tall, parts),
        .coupling = allocate((size_t)basis->rank * basis->rank, sizeof(double)),
        .orbitals = allocate(basis->mesh->elements, sizeof(double *)),
    };
    pencil->S = sparse_view(&basis->square, parts, pencil->overlap);
    pencil->H_loc = sparse_view(&basis->square, parts, pencil->hamiltonian);
    pencil->F = sparse_view(&basis->tall, parts, pencil->projections);
    pencil->G = (hpc_matrix){.size = sizeof(hpc_matrix),
                             .rows = basis->rank,
                             .columns = basis->rank,
                             .layout = HPC_COLUMN_MAJOR,
                             .values = pencil->coupling};
    fill_coupling(basis, pencil->coupling);
    assemble(pencil, basis->mesh->grid_weight, add_constant_terms);
}

void pencil_free(struct pencil *pencil)
{
    for (int e = 0; e < pencil->basis->mesh->elements; e++) free(pencil->orbitals[e]);
    free(pencil->orbitals);
    free(pencil->overlap);
    free(pencil->kinetic);
    free(pencil->hamiltonian);
    free(pencil->projections);
    free(pencil->coupling);
}

/* V = top - (top - V), where top is the largest V. The well top - V has a square root, which makes
 * its blocks symmetric products, at half the work of general ones. */
void pencil_set_potential(struct pencil *pencil, const double *potential)
{
    const struct mesh *mesh = pencil->basis->mesh;
    double top = -INFINITY, *weighted_depth = allocate(mesh->grid_points, sizeof(double));
    for (size_t i = 0; i < mesh->grid_points; i++) top = potential[i] > top ? potential[i] : top;
    for (size_t i = 0; i < mesh->grid_points; i++)
        weighted_depth[i] = mesh->grid_weight[i] * (top - potential[i]);
    int64_t numbers = pencil->basis->square.starts[pencil->basis->n] * pencil->wavevector.parts;
    for (int64_t i = 0; i < numbers; i++)
        pencil->hamiltonian[i] = pencil->kinetic[i] + top * pencil->overlap[i];
    assemble(pencil, weighted_depth, subtract_well);
    free(weighted_depth);
}

/* The element's rows of X, times the roots of the occupations, as a real matrix that takes the
 * parts of the basis functions to the parts of the states: x + iy becomes [x y; -y x]. */
static void gather_states(const struct set *unknowns, int parts, const hpc_matrix *X, int states,
                          const double *occupation, double *block)
{
    size_t height = (size_t)unknowns->count * parts;
    for (size_t s = 0; s < (size_t)states; s++) {
        const double *state = (const double *)X->values + s * X->rows * parts;
        double root = sqrt(occupation[s]), *real = &block[s * parts * height];
        for (size_t i = 0; i < (size_t)unknowns->count; i++) {
            const double *x = &state[(size_t)unknowns->index[i] * parts];
            real[i * parts] = root * x[0];
            if (parts == 1) continue;
            double *imaginary = real + height;
            real[2 * i + 1] = -root * x[1];
            imaginary[2 * i] = root * x[1];
            imaginary[2 * i + 1] = root * x[0];
        }
    }
}

void pencil_add_density(const struct pencil *pencil, const hpc_matrix *X, int states,
                        const double *occupation, double *density)
{
    const struct mesh *mesh = pencil->basis->mesh;
    int parts = pencil->wavevector.parts, points = mesh->points;
#pragma omp parallel
    {
        struct scratch scratch = scratch_create(pencil, states);
        double *psi = allocate((size_t)states * parts * points, sizeof *psi);
        double *sum = allocate(points, sizeof *sum);
        for (int q = 0; q < points; q++) scratch.scale[q] = 1;
#pragma omp for schedule(dynamic)
        for (int e = 0; e < mesh->elements; e++) {
            gather_states(&pencil->basis->unknowns[e], parts, X, states, occupation, scratch.block);
            int columns = tabulate(pencil, e, 0, &scratch);
            dense_product(points, states * parts, columns, scratch.table, scratch.block, psi);
            memset(sum, 0, points * sizeof *sum);
            for (size_t j = 0; j < (size_t)states * parts; j++)
                add_scaled_product(points, scratch.scale, &psi[j * points], &psi[j * points], sum);
            mesh_scatter(mesh, e, sum, density);
        }
        free(psi);
        free(sum);
        scratch_free(&scratch);
    }
}
