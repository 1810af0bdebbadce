/* A uniform mesh of bricks over the cell, and the grid of all their quadrature points.
 * Elements, corners and grid points are numbered with the last axis running fastest, and an element
 * has the number of its lowest corner. A field is an array of values on the grid. */
#ifndef PUFE_MESH_H
#define PUFE_MESH_H

#include <stddef.h>

#include "brick.h"
#include "cell.h"

enum { MAX_ORDER = 28, COLOURS = 27 };

struct mesh {
    const struct cell *cell;
    int divisions;      /* elements along each axis of the crystal */
    int extent[3];      /* and of the cell */
    int elements;       /* in all */
    int order, points;  /* Gauss points along an edge, and in an element */
    size_t grid_points; /* in all */
    double radius;      /* of a sphere around an element */
    double gauss[MAX_ORDER];
    double *weight;      /* [point] */
    double (*offset)[3]; /* [point]: Cartesian, from the element's centre */
    double *shapes;      /* [shape][jet][point], with Cartesian gradients */
    double *grid_weight; /* a field */
};

/* The Gauss points along an edge that resolve the atoms' cores. */
int mesh_default_order(int divisions);

void mesh_init(struct mesh *mesh, const struct cell *cell, int divisions, int order);
void mesh_free(struct mesh *mesh);

static inline const double *mesh_shape(const struct mesh *mesh, int shape, int derivative)
{
    return &mesh->shapes[(size_t)(shape * JET + derivative) * mesh->points];
}

/* The lattice coordinates of an element's lowest corner (along = 0) or centre (along = 0.5). */
void mesh_position(const struct mesh *mesh, int element, double along, double u[3]);

/* The number of an element's corner, and which periodic image of it the element touches. */
int mesh_corner(const struct mesh *mesh, int element, int corner, int image[3]);

/* Elements of one colour share no corner, so threads can assemble them side by side. */
int mesh_colour(const struct mesh *mesh, int element);

/* Copies an element's part out of a field, and adds it to one. */
void mesh_gather(const struct mesh *mesh, int element, const double *field, double *values);
void mesh_scatter(const struct mesh *mesh, int element, const double *values, double *field);

#endif
