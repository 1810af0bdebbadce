/* Functions of the radius: the grid they are sampled on, and an even cubic spline through it. */
#ifndef PUFE_SPLINE_H
#define PUFE_SPLINE_H

enum { RADIAL_POINTS = 499 };
static const double radial_step = 0.04;

static inline double radial_point(int i) { return radial_step * (i + 1); }

struct spline {
    double value[RADIAL_POINTS], curvature[RADIAL_POINTS];
};

/* Fills in the curvatures from the values. */
void spline_fit(struct spline *spline);

/* f(r) and f'(r) / r, for r inside the grid. */
void spline_evaluate(const struct spline *spline, double r, double *value, double *slope_over_r);

#endif
