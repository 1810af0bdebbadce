/* The basis and the matrices of CeAl, which has orbitals and projectors up to l = 3. */
#include <complex.h>
#include <stdlib.h>
#include <string.h>
#ifdef _OPENMP
#include <omp.h>
#endif

#include "close.h"
#include "pencil.h"
#include "potential.h"

struct problem {
    struct cell cell;
    struct mesh mesh;
    struct basis basis;
};

/* The free atoms take most of the time, so all tests share them. */
static int solve_atoms(void **state)
{
    *state = cell_create(crystal_named("ceal"), (int[]){1, 1, 1});
    return 0;
}

static int free_atoms(void **state)
{
    free(*state);
    return 0;
}

static void problem_init(struct problem *p, void **state, int copies, int divisions, int order,
                         double radius)
{
    p->cell = *(struct cell *)*state;
    p->cell.repeat[1] = copies;
    p->cell.atoms *= copies;
    mesh_init(&p->mesh, &p->cell, divisions, order);
    basis_init(&p->basis, &p->mesh, radius);
}

static void problem_free(struct problem *p)
{
    basis_free(&p->basis);
    mesh_free(&p->mesh);
}

static double *new_field(const struct mesh *mesh)
{
    return calloc(mesh->grid_points, sizeof(double));
}

static double integral(const struct mesh *mesh, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < mesh->grid_points; i++)
        sum += mesh->grid_weight[i] * a[i] * (b ? b[i] : 1);
    return sum;
}

/* x^H A x, from the lower triangle of a complex matrix. */
static double expectation(const struct pattern *pattern, const double *A, const double complex *x)
{
    double sum = 0;
    for (int i = 0; i < pattern->rows; i++)
        for (int64_t p = pattern->starts[i]; p < pattern->starts[i + 1]; p++) {
            int j = pattern->indices[p];
            sum += (i == j ? 1 : 2) * creal(conj(x[i]) * (A[2 * p] + I * A[2 * p + 1]) * x[j]);
        }
    return sum;
}

static void test_size_is_the_papers(void **state)
{
    struct problem p;
    problem_init(&p, state, 1, 8, 4, 2.5);
    assert_int_equal(p.basis.n, 7116);
    assert_int_equal(p.basis.rank, 25);
    problem_free(&p);
}

static void test_long_cells_grow_linearly_with_sparse_projectors(void **state)
{
    struct problem five, ten;
    problem_init(&five, state, 5, 3, 4, 2);
    problem_init(&ten, state, 10, 3, 4, 2);
    int n = five.basis.n;
    assert_int_equal(ten.basis.n, 2 * n);
    assert_int_equal(ten.basis.rank, 250);
    assert_int_equal(ten.basis.square.starts[2 * n], 2 * five.basis.square.starts[n]);
    assert_int_equal(ten.basis.tall.starts[2 * n], 2 * five.basis.tall.starts[n]);
    problem_free(&five);
    problem_free(&ten);
}

static void test_start_density_holds_the_valence_electrons(void **state)
{
    struct problem p;
    struct potential potential;
    problem_init(&p, state, 2, 4, 12, 0);
    potential_init(&potential, &p.mesh);
    double *density = new_field(&p.mesh);
    potential_start_density(&potential, density);
    assert_close(integral(&p.mesh, density, NULL), 30, 1e-5);
    free(density);
    potential_free(&potential);
    problem_free(&p);
}

/* For any state, x^H S x integrates its density, and x^H (H_loc - T) x its density times V. */
static void test_density_and_matrices_describe_the_same_state(void **state)
{
    struct problem p;
    struct pencil pencil;
    problem_init(&p, state, 1, 3, 5, 2);
    pencil_init(&pencil, &p.basis, p.cell.crystal->k[1]);
    double *V = new_field(&p.mesh), *density = new_field(&p.mesh), filling = 0.5;
    double complex *x = calloc(p.basis.n, sizeof *x);
    for (size_t i = 0; i < p.mesh.grid_points; i++) V[i] = sin(0.01 * (double)i) - 0.4;
    for (int i = 0; i < p.basis.n; i++) x[i] = cos(i * i) + I * sin(3 * i);
    pencil_set_potential(&pencil, V);
    pencil_add_density(&pencil, &(hpc_matrix){.rows = p.basis.n, .values = x}, 1, &filling,
                       density);

    const struct pattern *square = &p.basis.square;
    double norm = expectation(square, pencil.overlap, x);
    double energy =
        expectation(square, pencil.hamiltonian, x) - expectation(square, pencil.kinetic, x);
    assert_true(norm > 1);
    assert_close(integral(&p.mesh, density, NULL), filling * norm, 1e-11 * norm);
    assert_close(integral(&p.mesh, density, V), filling * energy, 1e-11 * norm);
    free(V);
    free(density);
    free(x);
    pencil_free(&pencil);
    problem_free(&p);
}

/* An odd mesh is the case that needs a third colour. */
static void test_threads_do_not_change_a_bit(void **state)
{
#ifdef _OPENMP
    struct problem p;
    struct pencil pencils[2];
    problem_init(&p, state, 1, 3, 4, 2);
    int threads = omp_get_max_threads();
    for (int i = 0; i < 2; i++) {
        omp_set_num_threads(2 + i);
        pencil_init(&pencils[i], &p.basis, p.cell.crystal->k[0]);
    }
    omp_set_num_threads(threads);
    assert_memory_equal(pencils[0].kinetic, pencils[1].kinetic,
                        p.basis.square.starts[p.basis.n] * sizeof(double));
    for (int i = 0; i < 2; i++) pencil_free(&pencils[i]);
    problem_free(&p);
#else
    (void)state;
    skip();
#endif
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_size_is_the_papers),
        cmocka_unit_test(test_long_cells_grow_linearly_with_sparse_projectors),
        cmocka_unit_test(test_start_density_holds_the_valence_electrons),
        cmocka_unit_test(test_density_and_matrices_describe_the_same_state),
        cmocka_unit_test(test_threads_do_not_change_a_bit),
    };
    return cmocka_run_group_tests(tests, solve_atoms, free_atoms);
}
