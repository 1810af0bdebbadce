#include "spline.h"

/* The points nearer the origin carry the grid's error. One parabola spans them, from -r to r. */
enum { FIRST_KNOT = 3 };

void spline_fit(struct spline *spline)
{
    const double h = radial_step, *y = spline->value;
    double *M = spline->curvature, diagonal[RADIAL_POINTS];
    diagonal[FIRST_KNOT] = 2 + 6 * radial_point(FIRST_KNOT) / h;
    M[FIRST_KNOT] = 6 * (y[FIRST_KNOT + 1] - y[FIRST_KNOT]) / (h * h);
    for (int i = FIRST_KNOT + 1; i < RADIAL_POINTS - 1; i++) {
        diagonal[i] = 4 - 1 / diagonal[i - 1];
        M[i] = 6 * (y[i + 1] - 2 * y[i] + y[i - 1]) / (h * h) - M[i - 1] / diagonal[i - 1];
    }
    M[RADIAL_POINTS - 1] = 0;
    for (int i = RADIAL_POINTS - 2; i >= FIRST_KNOT; i--) M[i] = (M[i] - M[i + 1]) / diagonal[i];
}

void spline_evaluate(const struct spline *spline, double r, double *value, double *slope_over_r)
{
    const double h = radial_step, *y = spline->value, *M = spline->curvature;
    int i = (int)(r / h) - 1;
    if (i < FIRST_KNOT) {
        double edge = radial_point(FIRST_KNOT);
        *value = y[FIRST_KNOT] + M[FIRST_KNOT] * (r * r - edge * edge) / 2;
        *slope_over_r = M[FIRST_KNOT];
        return;
    }
    double t = r - radial_point(i), third = (M[i + 1] - M[i]) * (1 / h);
    double slope = (y[i + 1] - y[i]) * (1 / h) - (2 * M[i] + M[i + 1]) * (h / 6);
    *value = y[i] + t * (slope + t * (M[i] / 2 + t * third * (1.0 / 6)));
    *slope_over_r = (slope + t * (M[i] + t * third / 2)) / r;
}
