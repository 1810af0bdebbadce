#include "brick.h"

#include <math.h>

struct node brick_node(int shape)
{
    if (shape >= CUBIC_SHAPES) return (struct node){shape - CUBIC_SHAPES, 0};
    if (shape < CORNERS) return (struct node){shape, 0};
    /* Eight edge nodes to an axis: two on each of the four edges along it. */
    static const int lower_ends[3][4] = {{0, 1, 2, 3}, {0, 1, 4, 5}, {0, 2, 4, 6}};
    int axis = shape / 8 - 1;
    return (struct node){lower_ends[axis][shape % 8 / 2], 1 + 2 * axis + shape % 2};
}

void brick_shape(int shape, const double xi[3], double jet[JET])
{
    struct node node = brick_node(shape);
    double f[3], df[3]; /* a factor per axis, and its derivative */
    for (int a = 0; a < 3; a++) {
        df[a] = 2 * corner_side(node.corner, a) - 1;
        f[a] = 1 + df[a] * xi[a];
    }
    double g = 1.0 / 8, dg[3] = {0}; /* the factor that does not separate */
    if (node.slot > 0) {
        int a = (node.slot - 1) / 2;
        double t = xi[a], side = node.slot % 2 ? -3 : 3;
        f[a] = (1 - t * t) * (1 + side * t);
        df[a] = side * (1 - t * t) - 2 * t * (1 + side * t);
        g = 9.0 / 64;
    } else if (shape < CUBIC_SHAPES) {
        g = (9 * (xi[0] * xi[0] + xi[1] * xi[1] + xi[2] * xi[2]) - 19) / 64;
        for (int a = 0; a < 3; a++) dg[a] = 18 * xi[a] / 64;
    }
    jet[0] = f[0] * f[1] * f[2] * g;
    for (int a = 0; a < 3; a++)
        jet[1 + a] = f[(a + 1) % 3] * f[(a + 2) % 3] * (df[a] * g + f[a] * dg[a]);
}

/* Newton's method on the Legendre polynomial, from Chebyshev-like first guesses. */
void gauss_legendre(int order, double *points, double *weights)
{
    for (int i = 0; i < order; i++) {
        double x = -cos(M_PI * (i + 0.75) / (order + 0.5)), slope = 1;
        for (int step = 0; step < 8; step++) {
            double p = 1, before = 0;
            for (int j = 1; j <= order; j++) {
                double next = ((2 * j - 1) * x * p - (j - 1) * before) / j;
                before = p;
                p = next;
            }
            slope = order * (x * p - before) / (x * x - 1);
            x -= p / slope;
        }
        points[i] = x;
        weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
}
