#include "lda.h"

#include <math.h>

static double correlation(double rs)
{
    if (rs >= 1) {
        const double gamma = -0.1423, beta1 = 1.0529, beta2 = 0.3334;
        double root = sqrt(rs), denominator = 1 + beta1 * root + beta2 * rs;
        return gamma * (1 + 7.0 / 6 * beta1 * root + 4.0 / 3 * beta2 * rs) /
               (denominator * denominator);
    }
    const double a = 0.0311, b = -0.048, c = 0.002, d = -0.0116;
    return a * log(rs) + b - a / 3 + 2.0 / 3 * c * rs * log(rs) + (2 * d - c) / 3 * rs;
}

double lda_potential(double density)
{
    double rs = cbrt(3 / (4 * M_PI * fmax(density, 1e-14)));
    return -cbrt(9 / (4 * M_PI * M_PI)) / rs + correlation(rs);
}
