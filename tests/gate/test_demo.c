/* The gate at its default thresholds, on real solves of the demo. */
#include "support.h"

#include "hybridpc.h"

#include <stdio.h>

static int solve(const char *folder, const char *options)
{
    char arguments[256];
    snprintf(arguments, sizeof arguments,
             "solve \"$TOP/matrices/cual-4/run.json\" --vectors none --out %s %s", folder, options);
    return hybridpc(arguments);
}

static int solve_baseline(void **state)
{
    return enter_scratch(state) || solve("baseline", "--method hybrid --threads 1");
}

static void test_another_thread_count_passes(void **state)
{
    (void)state;
    assert_int_equal(solve("threads", "--method hybrid --threads 2"), 0);
    assert_int_equal(hybridpc("compare baseline threads"), 0);
    assert_holds("out", "threads: 1 in the baseline, 2 now");
}

static void test_other_kernels_pass(void **state)
{
    (void)state;
    if (!hpc_kernels_name(1)) skip();
    for (int i = 1; hpc_kernels_name(i); i++) {
        char options[64];
        snprintf(options, sizeof options, "--method hybrid --kernels %s", hpc_kernels_name(i));
        assert_int_equal(solve("kernels", options), 0);
        assert_int_equal(hybridpc("compare baseline kernels"), 0);
        assert_holds("out", hpc_kernels_name(i));
    }
}

static void test_the_global_method_fails(void **state)
{
    (void)state;
    assert_in_range(solve("global", "--method global"), 0, 1);
    assert_int_equal(hybridpc("compare baseline global"), 1);
    assert_holds("out", "Hp rose");
}

static void test_an_edited_eigenvalue_fails(void **state)
{
    (void)state;
    const char *place = "kpoints/1/steps/6/eigenvalues/4";
    char moved[32];
    snprintf(moved, sizeof moved, "%.17g", number_at("baseline/stats.json", place) + 1e-3);
    assert_int_equal(shell("cp baseline/stats.json edited.json"), 0);
    edit("edited.json", place, moved);
    assert_int_equal(hybridpc("compare baseline edited.json"), 1);
    assert_holds("out", "k-point 2, step 7: eigenvalue 5 moved by 1.00e-03");
}

static void test_the_report_takes_every_figure_from_a_real_run(void **state)
{
    (void)state;
    assert_int_equal(hybridpc("report baseline"), 0);
    assert_holds("report.html", "Solver time by phase");
    assert_int_equal(occurrences("report.html", "unknown"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_another_thread_count_passes),
        cmocka_unit_test(test_other_kernels_pass),
        cmocka_unit_test(test_the_global_method_fails),
        cmocka_unit_test(test_an_edited_eigenvalue_fails),
        cmocka_unit_test(test_the_report_takes_every_figure_from_a_real_run),
    };
    return cmocka_run_group_tests(tests, solve_baseline, leave_scratch);
}
