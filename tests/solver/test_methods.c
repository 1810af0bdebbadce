/* Every method on one problem at a time, and the ways in which a solve may end. */
#include "judge.h"

#include <math.h>
#include <string.h>

static void expect_by_every_method(const struct model *model, int eigenpairs, const char *kernels)
{
    for (int method = 0; hpc_method_name(method); method++) {
        hpc_options options = options_for(eigenpairs, method);
        options.kernels = kernels, options.max_outer = 200;
        const hpc_report report = expect_solved(options, model);
        assert_int_equal(report.complete, 1);
        assert_int_equal(report.is_complex, has_imaginary_part(model->h));
        assert_string_equal(report.kernels, kernels);
        assert_true(method == HPC_METHOD_AUTO ? report.method != method : report.method == method);
        if (method == HPC_METHOD_GLOBAL) assert_int_equal(report.inner_iterations, 0);
        if (method == HPC_METHOD_LOCAL) assert_true(report.inner_iterations > 0);
    }
}

static void test_a_ring_in_closed_form(void **state)
{
    (void)state;
    const struct model rings[] = {ring(90, 0), ring(90, 0.7)};
    for (int index = 0; hpc_kernels_name(index); index++)
        for (int k = 0; k < 2; k++) expect_by_every_method(&rings[k], 7, hpc_kernels_name(index));
}

static void test_random_pencils_against_lapack(void **state)
{
    (void)state;
    for (int index = 0; hpc_kernels_name(index); index++) {
        for (int is_complex = 0; is_complex < 2; is_complex++) {
            const struct model model = random_model(100, is_complex, 5, index % 2 ? 6 : 100);
            expect_by_every_method(&model, 6, hpc_kernels_name(index));
        }
    }
}

static struct model cube(int side)
{
    const int n = side * side * side;
    double *values = take(n, sizeof *values);
    struct model model = {.h = zero_matrix(n, n), .exact = values, .rank = n};
    add_cube(&model.h, 0, side, -1, values);
    sort_ascending(values, n);
    return model;
}

/* The levels have 1, 3, 3, 3, 1 and 6 states. */
static void test_any_number_of_pairs_may_cut_a_level(void **state)
{
    (void)state;
    const struct model model = cube(7);
    for (int m = 1; m <= 17; m++) {
        hpc_options options = options_for(m, HPC_METHOD_HYBRID);
        options.extra_vectors = m % 3 - 1;
        assert_int_equal(expect_solved(options, &model).complete, 1);
    }
}

static void test_blocks_that_fill_the_space(void **state)
{
    (void)state;
    for (int n = 1; n <= 12; n++) {
        const struct model model = random_model(n, n % 2, n / 4, n);
        for (int m = 1; m <= n; m++)
            for (int method = 0; hpc_method_name(method); method++)
                assert_int_equal(expect_solved(options_for(m, method), &model).complete, 1);
    }
}

static void test_the_same_bits_twice(void **state)
{
    (void)state;
    const struct model models[] = {cube(12), ring(1500, 1)};
    for (int k = 0; k < 4; k++) {
        hpc_options options = options_for(9, HPC_METHOD_HYBRID);
        options.threads = k < 2 ? 1 : 3;
        hpc_solver *one = new_solver(options), *two = new_solver(options);
        assert_int_equal(expect_step(one, &models[k % 2]).threads, options.threads);
        assert_int_equal(solve_model(two, &models[k % 2]), HPC_OK);
        assert_memory_equal(hpc_eigenvalues(one), hpc_eigenvalues(two), 9 * sizeof(double));
        assert_memory_equal(vectors_of(one), vectors_of(two),
                            sizeof(number) * 9 * models[k % 2].rank);
        hpc_destroy(one), hpc_destroy(two);
    }
}

static void test_a_tolerance_of_zero_ends_at_rounding_level(void **state)
{
    (void)state;
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        const struct model model = random_model(120, is_complex, 3, 120);
        hpc_options options = options_for(5, HPC_METHOD_HYBRID);
        options.tolerance = 0;
        const hpc_report report = expect_solved(options, &model);
        assert_int_equal(report.rounding_level_pairs, 5);
        assert_in_range(report.outer_iterations, 1, 100);
    }
}

static void test_the_limit_on_iterations_leaves_the_best_pairs(void **state)
{
    (void)state;
    const struct model model = random_model(150, true, 0, 0);
    for (int method = HPC_METHOD_HYBRID; method <= HPC_METHOD_LOCAL; method++) {
        hpc_options options = options_for(4, method);
        options.max_outer = 1, options.tolerance = 1e-12;
        hpc_solver *solver = new_solver(options);
        assert_int_equal(solve_model(solver, &model), HPC_NOT_CONVERGED);
        expect_words(hpc_error_message(solver), "4) stalled after 1 outer iteration");
        expect_words(hpc_error_message(solver), "higher limit on outer iterations");
        const hpc_report report = report_of(solver);
        assert_true(!report.converged && report.complete == -1 && report.outer_iterations == 1);
        assert_true(report.residual_end > 1e-12 && report.residual_end < report.residual_start);
        for (int j = 0; j < 4; j++)
            assert_true(hpc_eigenvalues(solver)[j] > model.exact[j] - 1e-12);

        options.max_outer = 200, options.tolerance = 1e-7;
        assert_int_equal(hpc_set_options(solver, &options), HPC_OK);
        expect_step(solver, &model);
        assert_string_equal(hpc_error_message(solver), "");
        hpc_destroy(solver);
    }
}

struct watch {
    int calls, cancel_at;
    hpc_progress last;
    double lowest;
};

static int monitor(void *context, const hpc_progress *progress)
{
    struct watch *watch = context;
    assert_true(progress->outer_iterations >= watch->last.outer_iterations);
    watch->last = *progress, watch->lowest = progress->eigenvalues[0];
    return ++watch->calls == watch->cancel_at;
}

static void test_the_monitor_sees_each_iteration_and_may_cancel(void **state)
{
    (void)state;
    const struct model model = ring(200, 1);
    struct watch watch = {.cancel_at = 2};
    hpc_options options = options_for(5, HPC_METHOD_HYBRID);
    options.monitor = monitor, options.monitor_context = &watch;
    hpc_solver *solver = new_solver(options);
    assert_int_equal(solve_model(solver, &model), HPC_CANCELLED);
    assert_int_equal(watch.calls, 2);
    expect_words(hpc_error_message(solver), "monitor");
    assert_null(hpc_eigenvalues(solver));

    watch = (struct watch){0};
    const hpc_report report = expect_step(solver, &model);
    assert_true(watch.calls > report.outer_iterations);
    assert_int_equal(watch.last.outer_iterations, report.outer_iterations);
    assert_true(watch.last.eigenpairs == 5 && watch.last.converged == 5);
    assert_true(fabs(watch.lowest - model.exact[0]) < 1e-10);
    hpc_destroy(solver);
}

/* The limit stays set. */
static int64_t estimate_under(int64_t limit, hpc_solver *solver, hpc_options options,
                              const struct model *model)
{
    int64_t bytes = 0;
    options.memory_limit = limit;
    assert_int_equal(hpc_set_options(solver, &options), HPC_OK);
    assert_int_equal(hpc_estimate_memory(solver, view(model->h), &bytes), HPC_OK);
    return bytes;
}

static void test_a_memory_limit_is_met_or_refused(void **state)
{
    (void)state;
    const struct model model = cube(10);
    hpc_options options = options_for(10, HPC_METHOD_HYBRID);
    hpc_solver *solver = new_solver(options);
    const int64_t unlimited = estimate_under(0, solver, options, &model);
    const int64_t limited = estimate_under(unlimited - 1, solver, options, &model);
    assert_true(limited < unlimited);
    expect_step(solver, &model);
    options.memory_limit = 1000;
    assert_int_equal(hpc_set_options(solver, &options), HPC_OK);
    assert_int_equal(solve_model(solver, &model), HPC_NO_MEMORY);
    expect_words(hpc_error_message(solver), "limit");
    hpc_destroy(solver);
}

static void test_the_least_memory_that_is_asked_for_is_enough(void **state)
{
    (void)state;
    const struct model model = cube(14);
    hpc_options options = options_for(10, HPC_METHOD_HYBRID);
    hpc_solver *solver = new_solver(options);
    const int64_t most = estimate_under(0, solver, options, &model);
    const int64_t least = estimate_under(1, solver, options, &model);
    hpc_destroy(solver);
    assert_true(least < 0.9 * most);
    for (int half = 0; half < 2; half++) {
        options.memory_limit = least + 1 + half * (most - least) / 2;
        assert_int_equal(expect_solved(options, &model).complete, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(test_a_ring_in_closed_form),
                                       TEST(test_random_pencils_against_lapack),
                                       TEST(test_any_number_of_pairs_may_cut_a_level),
                                       TEST(test_blocks_that_fill_the_space),
                                       TEST(test_the_same_bits_twice),
                                       TEST(test_a_tolerance_of_zero_ends_at_rounding_level),
                                       TEST(test_the_limit_on_iterations_leaves_the_best_pairs),
                                       TEST(test_the_monitor_sees_each_iteration_and_may_cancel),
                                       TEST(test_a_memory_limit_is_met_or_refused),
                                       TEST(test_the_least_memory_that_is_asked_for_is_enough)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
