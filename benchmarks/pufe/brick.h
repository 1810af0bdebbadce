/* The reference brick [-1, 1]^3: Gauss quadrature and the shape functions. */
#ifndef PUFE_BRICK_H
#define PUFE_BRICK_H

#include "harmonics.h"

/* The 32 cubic serendipity functions come first. The 8 trilinear ones after them are the
 * partition of unity that carries the enrichments. */
enum { CORNERS = 8, CUBIC_SHAPES = 32, SHAPES = 40, NODES_PER_CORNER = 7 };

/* A corner owns 7 nodes: itself (slot 0), and two on each of the edges that leave it upwards. */
struct node {
    int corner, slot;
};

struct node brick_node(int shape);

/* 0 or 1: which end of `axis` the corner lies at. */
static inline int corner_side(int corner, int axis) { return corner >> (2 - axis) & 1; }

/* The value and the gradient of a shape function. */
void brick_shape(int shape, const double xi[3], double jet[JET]);

void gauss_legendre(int order, double *points, double *weights);

#endif
