/* The forms in which matrices and options may be given, and those that are refused. */
#include "judge.h"

#include <math.h>
#include <string.h>

static void expect_refusal(hpc_solver *solver, hpc_status status, hpc_operand operand,
                           const char *words)
{
    assert_int_equal(status, HPC_BAD_INPUT);
    expect_words(hpc_error_message(solver), words);
    assert_int_equal(hpc_error_operand(solver), operand);
}

/* The model's entries are unsorted, and some are split in two. */
static void test_every_layout_part_and_base(void **state)
{
    (void)state;
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        struct model model = random_model(30, is_complex, 4, 9);
        add_pair(&model.h, 20, 3, 0.5), add_pair(&model.h, 3, 20, -0.5);
        add_pair(&model.s, 7, 7, -0.25), add_pair(&model.s, 7, 7, 0.25);
        for (int k = 0; k < 4 * 3 * 2 * 2; k++) {
            const struct storage_form form = {k % 4, k / 4 % 3, k / 12 % 2, k / 24},
                                      full = {form.layout, HPC_FULL, form.base, form.wide};
            hpc_solver *solver = new_solver(options_for(3, is_complex ? HPC_METHOD_HYBRID : 0));
            assert_int_equal(hpc_set_overlap(solver, stored_as(model.s, form)), HPC_OK);
            assert_int_equal(
                hpc_set_projectors(solver, stored_as(model.f, full), stored_as(model.g, form)),
                HPC_OK);
            expect_right(solver, hpc_solve(solver, stored_as(model.h, form)), &model);
            assert_null(hpc_warning(solver, 0, NULL));
            hpc_destroy(solver);
        }
    }
}

/* Sorted lower rows are the one form that is read in place. */
static void test_the_solver_keeps_no_pointer_to_its_input(void **state)
{
    (void)state;
    const struct model model = random_model(40, true, 0, 0);
    const struct storage_form quickest = {HPC_CSR, HPC_LOWER, 0, true};
    const hpc_matrix *s = stored_as(from_array(40, 40, as_array(model.s)), quickest);
    const hpc_matrix *h = stored_as(from_array(40, 40, as_array(model.h)), quickest);
    hpc_solver *solver = new_solver(options_for(3, HPC_METHOD_HYBRID));
    assert_int_equal(hpc_set_overlap(solver, s), HPC_OK);
    memset((void *)s->values, 0, s->starts64[40] * sizeof(number));
    const hpc_status status = hpc_solve(solver, h);
    memset((void *)h->values, 0, h->starts64[40] * sizeof(number));
    expect_right(solver, status, &model);
    hpc_destroy(solver);
}

static void test_malformed_views_are_refused(void **state)
{
    (void)state;
    static const int32_t starts[] = {0, 1, 3}, falling[] = {0, 2, 1}, indices[] = {0, 0, 1},
                         outside[] = {0, 0, 2};
    static const double values[] = {2, 1, 2, 0}, huge[] = {2, 1e200, 2};
    const hpc_matrix good = {
        sizeof good,     2, 2, HPC_CSR, HPC_LOWER, .starts = starts, .indices = indices,
        .values = values};
    static const char *const causes[] = {
        "`size`",   "no rows",   "`layout`",           "`part`",   "`base`",
        "`starts`", "must rise", "entry (2, 3)",       "`values`", "outside the triangle",
        "square",   "1e100",     "`leading_dimension`"};
    hpc_matrix bad[COUNT(causes)];
    for (int k = 0; k < COUNT(bad); k++) bad[k] = good;
    bad[0].size = 8, bad[1].rows = 0, bad[2].layout = 9, bad[3].part = -1, bad[4].base = 2;
    bad[5].starts = NULL, bad[6].starts = falling, bad[7].indices = outside, bad[8].values = NULL;
    bad[9].part = HPC_UPPER, bad[10].columns = 3, bad[11].values = huge;
    bad[12].layout = HPC_ROW_MAJOR, bad[12].leading_dimension = 1;

    hpc_solver *solver = new_solver(options_for(1, HPC_METHOD_HYBRID));
    for (int k = 0; k < COUNT(bad); k++) {
        expect_refusal(solver, hpc_set_overlap(solver, &bad[k]), HPC_OPERAND_S, causes[k]);
        expect_refusal(solver, hpc_solve(solver, &bad[k]), HPC_OPERAND_H, causes[k]);
    }
    expect_refusal(solver, hpc_solve(solver, NULL), HPC_OPERAND_H, "NULL");
    expect_refusal(solver, hpc_solve_operators(solver, NULL), HPC_OPERAND_H, "NULL");
    expect_refusal(solver, hpc_set_projectors(solver, &good, &good), HPC_OPERAND_F, "in full");
    expect_refusal(solver, hpc_set_projectors(solver, NULL, &good), HPC_OPERAND_F, "NULL");
    assert_int_equal(hpc_solve(solver, &good), HPC_OK);
    assert_true(fabs(hpc_eigenvalues(solver)[0] - 1) < 1e-14);
    hpc_destroy(solver);
}

static void test_bad_options_are_refused_and_the_old_ones_stay(void **state)
{
    (void)state;
    static const char *const causes[] = {"eigenpairs", "extra_vectors", "method",          "verify",
                                         "limit",      "threads",       "tolerance",       "shift",
                                         "memory",     "kernels",       "hpc_options_init"};
    hpc_options bad[COUNT(causes)];
    for (int k = 0; k < COUNT(bad); k++) bad[k] = options_for(1, HPC_METHOD_AUTO);
    bad[0].eigenpairs = 0, bad[1].extra_vectors = -2, bad[2].method = 99, bad[3].verify = -1;
    bad[4].max_outer = -1, bad[5].threads = -1, bad[6].tolerance = NAN, bad[7].shift = INFINITY;
    bad[8].memory_limit = -1, bad[9].kernels = "none", bad[10].size += 8;
    const struct model model = ring(20, 0);
    hpc_solver *solver = new_solver(options_for(3, HPC_METHOD_HYBRID));
    for (int k = 0; k < COUNT(bad); k++) {
        expect_refusal(solver, hpc_set_options(solver, &bad[k]), HPC_OPERAND_OPTIONS, causes[k]);
        hpc_solver *unusable = NULL;
        const hpc_status status = hpc_create(&bad[k], &unusable);
        expect_refusal(unusable, status, HPC_OPERAND_OPTIONS, causes[k]);
        expect_refusal(unusable, solve_model(unusable, &model), HPC_OPERAND_OPTIONS, "options");
        hpc_destroy(unusable);
    }
    assert_int_equal(expect_step(solver, &model).eigenpairs, 3);
    hpc_destroy(solver);
}

static void test_shorter_structs_of_an_older_caller(void **state)
{
    (void)state;
    hpc_options options;
    memset(&options, 0xff, sizeof options);
    hpc_options_init(&options, offsetof(hpc_options, tolerance));
    options.eigenpairs = 2;
    hpc_solver *solver = new_solver(options);
    const struct model model = ring(20, 0);
    assert_true(expect_step(solver, &model).tolerance == 1e-8);
    hpc_report report = {.size = offsetof(hpc_report, method), .method = -7};
    assert_int_equal(hpc_get_report(solver, &report), HPC_OK);
    assert_true(report.n == 20 && report.method == -7);
    hpc_destroy(solver);
}

static void test_there_are_no_results_before_a_solve(void **state)
{
    (void)state;
    hpc_solver *solver = new_solver(options_for(1, HPC_METHOD_AUTO));
    hpc_matrix x = {.size = sizeof x};
    hpc_report report = {.size = sizeof report};
    assert_null(hpc_eigenvalues(solver));
    assert_null(hpc_residuals(solver));
    assert_int_equal(hpc_get_report(solver, &report), HPC_BAD_INPUT);
    expect_refusal(solver, hpc_eigenvectors(solver, &x), HPC_OPERAND_NONE, "no eigenvectors");
    hpc_destroy(solver);
    hpc_destroy(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(test_every_layout_part_and_base),
                                       TEST(test_the_solver_keeps_no_pointer_to_its_input),
                                       TEST(test_malformed_views_are_refused),
                                       TEST(test_bad_options_are_refused_and_the_old_ones_stay),
                                       TEST(test_shorter_structs_of_an_older_caller),
                                       TEST(test_there_are_no_results_before_a_solve)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
