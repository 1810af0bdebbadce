/* The factor's inertia and solves, against dense LAPACK and SuiteSparse's LDL. */
#include "../solver/judge.h"
#include "trial.h"

#include <ldl.h>
#include <math.h>
#include <string.h>

void zgesv_(const int *n, const int *columns, number *a, const int *lda, int *pivots, number *b,
            const int *ldb, int *info);

static number *random_columns(int n, int columns, bool is_complex)
{
    number *b = take((size_t)n * (columns + 1), sizeof *b);
    for (int k = 0; k < n * columns; k++) b[k] = random_number(is_complex);
    return b;
}

static struct trial new_trial(const struct model *model, double shift, int columns)
{
    return (struct trial){.model = model,
                          .shift = shift,
                          .threads = 1,
                          .columns = columns,
                          .b =
                              random_columns(model->h.rows, columns, has_imaginary_part(model->h))};
}

static void run(struct trial *t)
{
    t->x = take((size_t)t->model->h.rows * t->columns, sizeof(number));
    assert_int_equal((has_imaginary_part(t->model->h) ? hpc_run_trial_z : hpc_run_trial_d)(t),
                     HPC_OK);
}

static number *copy_of_b(const struct trial *t)
{
    const size_t count = (size_t)t->model->h.rows * t->columns;
    return memcpy(take(count + t->model->h.rows, sizeof(number)), t->b, count * sizeof(number));
}

static const number *solution_by_lapack(const struct trial *t)
{
    const int n = t->model->h.rows;
    number *x = copy_of_b(t);
    int info = 0;
    zgesv_(&n, &t->columns, shifted_array(t->model, t->shift), &n, take(n, sizeof(int)), x, &n,
           &info);
    assert_int_equal(info, 0);
    return x;
}

/* The bounds allow for growth: neither this factor nor SuiteSparse's pivots across panels. */
static void expect_trial(struct trial *t, int negative, const number *x)
{
    const int n = t->model->h.rows;
    run(t);
    assert_int_equal(t->negative, negative);
    assert_int_equal(t->perturbed, 0);
    for (int j = 0; j < t->columns; j++) {
        double error = 0, size = 0;
        for (int k = j * n; k < (j + 1) * n; k++) error += cabs(t->x[k] - x[k]), size += cabs(x[k]);
        if (!(error <= (t->in_single ? 2e-3 : 1e-8) * size))
            fail_msg("%s, single %d: column %d is off by %.1e", t->kernels, t->in_single, j,
                     error / size);
    }
}

static void expect_on_every_table(struct trial t, int negative, const number *x)
{
    for (int index = 0; (t.kernels = hpc_kernels_name(index)); index++) {
        t.in_single = false, expect_trial(&t, negative, x);
        t.in_single = true, expect_trial(&t, negative, x);
    }
}

static void expect_as_lapack(const struct model *model, int below, int columns)
{
    const double *e = model->exact, shift = below ? (e[below - 1] + e[below]) / 2 : e[0] - 1;
    const struct trial t = new_trial(model, shift, columns);
    expect_on_every_table(t, below, solution_by_lapack(&t));
}

static void test_definite_and_indefinite_pencils(void **state)
{
    (void)state;
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        const struct model model = random_model(150, is_complex, 0, 0);
        const int counts[] = {0, 1, 12, 75, 149}, widths[] = {1, 7, 16, 49, 3};
        for (int k = 0; k < COUNT(counts); k++) expect_as_lapack(&model, counts[k], widths[k]);
    }
}

static void test_dense_sparse_and_wide_projectors(void **state)
{
    (void)state;
    const int shapes[][2] = {{7, 130}, {12, 5}, {150, 3}, {110, 130}};
    for (int k = 0; k < 2 * COUNT(shapes); k++) {
        const struct model model = random_model(130, k % 2, shapes[k / 2][0], shapes[k / 2][1]);
        expect_as_lapack(&model, 0, 2);
        expect_as_lapack(&model, 9, 5);
    }
}

static void test_singular_coupling(void **state)
{
    (void)state;
    struct model model = random_model(60, true, 4, 60);
    model.g = zero_matrix(4, 4);
    add_pair(&model.g, 0, 0, -3), add_pair(&model.g, 1, 1, -3), add_pair(&model.g, 1, 0, 3 * I);
    solve_by_lapack(&model);
    expect_as_lapack(&model, 4, 3);
}

/* A bipartite matrix has a zero diagonal, and its eigenvalues come in pairs of opposite sign. */
static void test_pivots_of_order_two(void **state)
{
    (void)state;
    for (int k = 0; k < 6; k++) {
        const int n = k < 2 ? 2 : k < 4 ? 10 : 48;
        struct model model = {.h = zero_matrix(n, n)};
        for (int i = 0; i < n; i++)
            for (int j = 0; j < i; j++)
                add_pair(&model.h, i, j, (i + j) % 2 ? random_number(k % 2) : 0);
        const struct trial t = new_trial(&model, 0, 4);
        expect_on_every_table(t, n / 2, solution_by_lapack(&t));
    }
}

static void test_a_zero_pivot_is_perturbed_and_counted(void **state)
{
    (void)state;
    struct model model = {.h = zero_matrix(5, 5)};
    for (int i = 0; i < 5; i++) add_pair(&model.h, i, i, i);
    struct trial t = new_trial(&model, 2, 1);
    run(&t);
    assert_int_equal(t.perturbed, 1);
    assert_int_equal(t.negative, 2);
    for (int i = 0; i < 5; i++) assert_true(isfinite(creal(t.x[i])));
}

/* For a real model with S = I. Returns the number of negative pivots. */
static int solve_by_suitesparse(const struct trial *t, number *x)
{
    const int n = t->model->h.rows;
    struct matrix shifted = scaled(t->model->h, 1);
    for (int i = 0; i < n; i++) add_entry(&shifted, i, i, -t->shift);
    const hpc_matrix *a = stored_as(shifted, (struct storage_form){HPC_CSC, HPC_UPPER, 0, false});
    int *work = take(5 * n + 1, sizeof(int)), *parent = work, *counts = work + n,
        *flags = work + 2 * n, *pattern = work + 3 * n, *starts = work + 4 * n, negative = 0;
    double *d = take(n, sizeof *d), *y = take(n, sizeof *y);
    ldl_symbolic(n, (int *)a->starts, (int *)a->indices, starts, parent, counts, flags, NULL, NULL);
    int *rows = take(starts[n], sizeof *rows);
    double *l = take(starts[n], sizeof *l);
    assert_int_equal(ldl_numeric(n, (int *)a->starts, (int *)a->indices, (double *)a->values,
                                 starts, parent, counts, rows, l, d, y, pattern, flags, NULL, NULL),
                     n);
    for (int j = 0; j < t->columns; j++) {
        for (int i = 0; i < n; i++) y[i] = creal(t->b[j * n + i]);
        ldl_lsolve(n, y, starts, rows, l), ldl_dsolve(n, y, d), ldl_ltsolve(n, y, starts, rows, l);
        for (int i = 0; i < n; i++) x[j * n + i] = y[i];
    }
    for (int i = 0; i < n; i++) negative += d[i] < 0;
    return negative;
}

/* Turns the phase of each unknown, which makes the problem complex and changes nothing else. */
static void turn_phases(struct model *model, struct trial *t, number *x)
{
    const int n = model->h.rows;
    number *b = copy_of_b(t);
    for (struct entry *e = model->h.entries; e < model->h.entries + model->h.count; e++)
        e->value *= cexp(I * (e->row - e->column));
    for (int k = 0; k < n * t->columns; k++) b[k] *= cexp(I * (k % n)), x[k] *= cexp(I * (k % n));
    t->b = b;
}

static void test_a_cube_against_suitesparse_on_any_number_of_threads(void **state)
{
    (void)state;
    enum { SIDE = 14, N = SIDE * SIDE * SIDE };
    struct model model = {.h = zero_matrix(N, N)};
    double *values = take(N, sizeof *values);
    add_cube(&model.h, 0, SIDE, 0, values);
    struct trial t = new_trial(&model, 0.69, 3);
    number *x = copy_of_b(&t);
    int below = 0;
    for (int i = 0; i < N; i++) below += values[i] < t.shift;
    assert_int_equal(solve_by_suitesparse(&t, x), below);
    for (int field = 0; field < 2; field++) {
        for (t.threads = 1; t.threads <= 5; t.threads += t.threads == 3 ? 2 : 1) {
            t.in_single = t.threads == 3;
            expect_trial(&t, below, x);
            assert_int_equal(t.threads_used, t.threads);
        }
        t.threads = 2;
        expect_on_every_table(t, below, x);
        turn_phases(&model, &t, x);
    }
}

static void test_a_frugal_factorization_gives_the_same_bits(void **state)
{
    (void)state;
    enum { SIDE = 14, N = SIDE * SIDE * SIDE };
    struct model model = {.h = zero_matrix(N, N)};
    add_cube(&model.h, 0, SIDE, 0, take(N, sizeof(double)));
    struct trial t = new_trial(&model, 0.69, 3);
    t.in_single = true;
    for (int field = 0; field < 2; field++) {
        for (t.threads = 1; t.threads <= 3; t.threads++) {
            struct trial frugal = t;
            frugal.frugal = true;
            run(&t), run(&frugal);
            assert_int_equal(frugal.negative, t.negative);
            assert_memory_equal(frugal.x, t.x, sizeof(number) * N * t.columns);
        }
        turn_phases(&model, &t, t.x);
    }
}

static void test_right_sides_beyond_the_range_of_a_float(void **state)
{
    (void)state;
    const struct model model = random_model(40, true, 2, 40);
    struct trial t = new_trial(&model, model.exact[0] - 1, 3);
    number *b = copy_of_b(&t);
    for (int i = 0; i < 40; i++) b[i] *= 1e80, b[40 + i] *= 1e-80;
    t.b = b;
    expect_on_every_table(t, 0, solution_by_lapack(&t));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_definite_and_indefinite_pencils),
        TEST(test_dense_sparse_and_wide_projectors),
        TEST(test_singular_coupling),
        TEST(test_pivots_of_order_two),
        TEST(test_a_zero_pivot_is_perturbed_and_counted),
        TEST(test_a_cube_against_suitesparse_on_any_number_of_threads),
        TEST(test_a_frugal_factorization_gives_the_same_bits),
        TEST(test_right_sides_beyond_the_range_of_a_float)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
