#include "harmonics.h"

#include <math.h>

/* `square` is pi times the square of the normalising constant. */
static inline void set(double *jet, double square, double value, double dx, double dy, double dz)
{
    double norm = sqrt(square / M_PI);
    jet[0] = norm * value;
    jet[1] = norm * dx;
    jet[2] = norm * dy;
    jet[3] = norm * dz;
}

void solid_harmonics(int l_max, const double d[3], double Y[][JET])
{
    double x = d[0], y = d[1], z = d[2], xx = x * x, yy = y * y, zz = z * z;
    set(Y[0], 1.0 / 4, 1, 0, 0, 0);
    if (l_max < 1) return;
    set(Y[1], 3.0 / 4, x, 1, 0, 0);
    set(Y[2], 3.0 / 4, y, 0, 1, 0);
    set(Y[3], 3.0 / 4, z, 0, 0, 1);
    if (l_max < 2) return;
    set(Y[4], 15.0 / 4, x * y, y, x, 0);
    set(Y[5], 15.0 / 4, y * z, 0, z, y);
    set(Y[6], 15.0 / 4, x * z, z, 0, x);
    set(Y[7], 15.0 / 16, xx - yy, 2 * x, -2 * y, 0);
    set(Y[8], 5.0 / 16, 2 * zz - xx - yy, -2 * x, -2 * y, 4 * z);
    if (l_max < 3) return;
    set(Y[9], 105.0 / 4, x * y * z, y * z, x * z, x * y);
    set(Y[10], 105.0 / 16, z * (xx - yy), 2 * x * z, -2 * y * z, xx - yy);
    set(Y[11], 35.0 / 32, x * (xx - 3 * yy), 3 * (xx - yy), -6 * x * y, 0);
    set(Y[12], 35.0 / 32, y * (3 * xx - yy), 6 * x * y, 3 * (xx - yy), 0);
    set(Y[13], 21.0 / 32, x * (4 * zz - xx - yy), 4 * zz - 3 * xx - yy, -2 * x * y, 8 * x * z);
    set(Y[14], 21.0 / 32, y * (4 * zz - xx - yy), -2 * x * y, 4 * zz - xx - 3 * yy, 8 * y * z);
    set(Y[15], 7.0 / 16, z * (2 * zz - 3 * xx - 3 * yy), -6 * x * z, -6 * y * z,
        6 * zz - 3 * xx - 3 * yy);
}
