#include "cell.h"

#include <math.h>

#include "hybridpc.h"
#include "support.h"

/* Returns the determinant. */
static double invert(double A[3][3], double inverse[3][3])
{
    double cofactor[3][3];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            cofactor[i][j] = A[(i + 1) % 3][(j + 1) % 3] * A[(i + 2) % 3][(j + 2) % 3] -
                             A[(i + 1) % 3][(j + 2) % 3] * A[(i + 2) % 3][(j + 1) % 3];
    double determinant = dot3(A[0], cofactor[0]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) inverse[j][i] = cofactor[i][j] / determinant;
    return determinant;
}

struct cell *cell_create(const struct crystal *crystal, const int repeat[3])
{
    struct cell *cell = allocate(1, sizeof *cell);
    cell->crystal = crystal;
    cell->atoms = BASIS_ATOMS * repeat[0] * repeat[1] * repeat[2];
    for (int a = 0; a < 3; a++) {
        cell->repeat[a] = repeat[a];
        for (int x = 0; x < 3; x++) cell->lattice[a][x] = crystal->scale * crystal->vectors[a][x];
    }
    cell->crystal_volume = fabs(invert(cell->lattice, cell->inverse));
#pragma omp parallel for
    for (int kind = 0; kind < BASIS_ATOMS; kind++)
        atom_solve(&cell->kind[kind], crystal->species[kind]);
    return cell;
}

void cell_cartesian(const struct cell *cell, const double u[3], double x[3])
{
    for (int i = 0; i < 3; i++)
        x[i] = u[0] * cell->lattice[0][i] + u[1] * cell->lattice[1][i] + u[2] * cell->lattice[2][i];
}

/* The site of a kind in the copy R of the crystal, seen from u. */
static struct site site_in(const struct cell *cell, int kind, const int R[3], const double u[3])
{
    struct site site = {0};
    double from_u[3];
    for (int a = 0; a < 3; a++) {
        site.image[a] = (int)floor((double)R[a] / cell->repeat[a]);
        site.atom = site.atom * cell->repeat[a] + R[a] - site.image[a] * cell->repeat[a];
        from_u[a] = cell->crystal->position[kind][a] + R[a] - u[a];
    }
    site.atom = site.atom * BASIS_ATOMS + kind;
    cell_cartesian(cell, from_u, site.x);
    return site;
}

int cell_sites_near(const struct cell *cell, int kind, const double u[3], double reach,
                    struct site sites[MAX_SITES])
{
    int low[3], high[3], R[3], count = 0;
    for (int a = 0; a < 3; a++) {
        double normal[3] = {cell->inverse[0][a], cell->inverse[1][a], cell->inverse[2][a]};
        double middle = u[a] - cell->crystal->position[kind][a];
        double span = reach * sqrt(dot3(normal, normal));
        low[a] = (int)ceil(middle - span);
        high[a] = (int)floor(middle + span);
    }
    for (R[0] = low[0]; R[0] <= high[0]; R[0]++)
        for (R[1] = low[1]; R[1] <= high[1]; R[1]++)
            for (R[2] = low[2]; R[2] <= high[2]; R[2]++) {
                struct site site = site_in(cell, kind, R, u);
                if (dot3(site.x, site.x) >= reach * reach) continue;
                if (count == MAX_SITES) fail(HPC_BAD_INPUT, "too many atoms within %g Bohr", reach);
                sites[count++] = site;
            }
    return count;
}
