#include "mesh.h"

#include <math.h>
#include <stdlib.h>

#include "support.h"

int mesh_default_order(int divisions)
{
    const int per_crystal_axis = 56, least = 7;
    return per_crystal_axis / divisions > least ? per_crystal_axis / divisions : least;
}

static void tabulate_point(struct mesh *mesh, int q, const double xi[3])
{
    const struct cell *cell = mesh->cell;
    double per_u = 2.0 * mesh->divisions, u[3] = {xi[0] / per_u, xi[1] / per_u, xi[2] / per_u};
    cell_cartesian(cell, u, mesh->offset[q]);
    mesh->radius = fmax(mesh->radius, sqrt(dot3(mesh->offset[q], mesh->offset[q])));
    for (int shape = 0; shape < SHAPES; shape++) {
        double jet[JET], *out = &mesh->shapes[(size_t)shape * JET * mesh->points + q];
        brick_shape(shape, xi, jet);
        out[0] = jet[0];
        for (int x = 0; x < 3; x++)
            out[(1 + x) * mesh->points] = per_u * dot3(cell->inverse[x], &jet[1]);
    }
}

void mesh_init(struct mesh *mesh, const struct cell *cell, int divisions, int order)
{
    *mesh = (struct mesh){.cell = cell, .divisions = divisions, .order = order};
    for (int a = 0; a < 3; a++) mesh->extent[a] = divisions * cell->repeat[a];
    mesh->elements = mesh->extent[0] * mesh->extent[1] * mesh->extent[2];
    mesh->points = order * order * order;
    mesh->grid_points = (size_t)mesh->elements * mesh->points;
    mesh->weight = allocate(mesh->points, sizeof *mesh->weight);
    mesh->offset = allocate(mesh->points, sizeof *mesh->offset);
    mesh->shapes = allocate((size_t)SHAPES * JET * mesh->points, sizeof *mesh->shapes);
    mesh->grid_weight = allocate(mesh->grid_points, sizeof *mesh->grid_weight);

    double w[MAX_ORDER], jacobian = cell->crystal_volume / pow(2 * divisions, 3);
    gauss_legendre(order, mesh->gauss, w);
    for (int q = 0; q < mesh->points; q++) {
        int i = q / (order * order), j = q / order % order, k = q % order;
        mesh->weight[q] = w[i] * w[j] * w[k] * jacobian;
        tabulate_point(mesh, q, (double[]){mesh->gauss[i], mesh->gauss[j], mesh->gauss[k]});
    }
    for (int e = 0; e < mesh->elements; e++) mesh_scatter(mesh, e, mesh->weight, mesh->grid_weight);
}

void mesh_free(struct mesh *mesh)
{
    free(mesh->weight);
    free(mesh->offset);
    free(mesh->shapes);
    free(mesh->grid_weight);
}

static void locate(const struct mesh *mesh, int element, int index[3])
{
    for (int a = 2; a >= 0; a--) {
        index[a] = element % mesh->extent[a];
        element /= mesh->extent[a];
    }
}

void mesh_position(const struct mesh *mesh, int element, double along, double u[3])
{
    int index[3];
    locate(mesh, element, index);
    for (int a = 0; a < 3; a++) u[a] = (index[a] + along) / mesh->divisions;
}

int mesh_corner(const struct mesh *mesh, int element, int corner, int image[3])
{
    int index[3], number = 0;
    locate(mesh, element, index);
    for (int a = 0; a < 3; a++) {
        int i = index[a] + corner_side(corner, a);
        image[a] = i / mesh->extent[a];
        number = number * mesh->extent[a] + i % mesh->extent[a];
    }
    return number;
}

/* Two colours alternate along an axis; a ring of odd length needs a third to close. */
int mesh_colour(const struct mesh *mesh, int element)
{
    int index[3], colour = 0;
    locate(mesh, element, index);
    for (int a = 0; a < 3; a++) {
        int closes_odd_ring = mesh->extent[a] % 2 && index[a] == mesh->extent[a] - 1;
        colour = 3 * colour + (closes_odd_ring ? 2 : index[a] % 2);
    }
    return colour;
}

/* Where in a field each run of an element's points along the last axis begins. */
static size_t run_start(const struct mesh *mesh, const int index[3], int run)
{
    size_t order = mesh->order;
    size_t i = index[0] * order + run / order, j = index[1] * order + run % order;
    return ((i * mesh->extent[1] * order + j) * mesh->extent[2] + index[2]) * order;
}

void mesh_gather(const struct mesh *mesh, int element, const double *field, double *values)
{
    int index[3], order = mesh->order;
    locate(mesh, element, index);
    for (int run = 0; run < order * order; run++) {
        const double *from = &field[run_start(mesh, index, run)];
        for (int k = 0; k < order; k++) values[run * order + k] = from[k];
    }
}

void mesh_scatter(const struct mesh *mesh, int element, const double *values, double *field)
{
    int index[3], order = mesh->order;
    locate(mesh, element, index);
    for (int run = 0; run < order * order; run++) {
        double *to = &field[run_start(mesh, index, run)];
        for (int k = 0; k < order; k++) to[k] += values[run * order + k];
    }
}
