/* What hybridpc report writes. browser/render.c checks how it looks. */
#include "support.h"

#include <stdio.h>
#include <sys/stat.h>

static void assert_lacks(const char *text)
{
    if (occurrences("report.html", text) > 0) fail_msg("the page holds \"%s\"", text);
}

static void test_one_run(void **state)
{
    (void)state;
    write_sample("a.json", 2, 3, 4);
    edit("a.json", "phase_seconds", "{\"global\": 0.8, \"reduced\": 0.2}");
    assert_int_equal(hybridpc("report a.json"), 0);
    assert_holds("report.html", "<h1>sample</h1>");
    assert_holds("report.html", "Hp</dt><dd>4.00</dd>");
    assert_int_equal(occurrences("report.html", "<figure>"), 10);

    /* Three slots across, and 1e-6 to 1e-1 upwards, in 2000 units: 1e-1, 1e-2 and 1e-3. */
    assert_holds("report.html", "d=\"M333 0L1000 400L1667 800\"");
    assert_holds("report.html", "width=\"25.00%\" height=\"100%\" rx=\"2\"/></svg>"
                                "<span class=\"value first\">200 ms");

    static const char *const loaders[] = {"<script", "<link", "src=", "href=", "url(", "@import"};
    for (size_t i = 0; i < sizeof loaders / sizeof *loaders; i++) assert_lacks(loaders[i]);
}

static void test_runs_side_by_side(void **state)
{
    (void)state;
    write_sample("a.json", 1, 3, 4);
    assert_int_equal(shell("mkdir b"), 0);
    write_sample("b/stats.json", 1, 5, 9);
    edit("b/stats.json", "Hp", "7.25");
    edit("b/stats.json", "kpoints/0/method", "\"paper\"");
    assert_int_equal(hybridpc("report a.json b --out both.html"), 0);
    assert_holds("both.html", "Hp</th><td>4.00</td><td>7.25</td>");
    assert_holds("both.html", "B</b><bdi>paper</bdi>");
    assert_int_equal(occurrences("both.html", "<h3>Residuals by step"), 2);
}

static void test_names_stay_text(void **state)
{
    (void)state;
    static const char *const places[] = {"name", "version", "kernels", "kpoints/0/method"};
    write_sample("<i>.json", 1, 2, 3);
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        edit("<i>.json", places[i], "\"</title><i>'&\xc0\"");
    assert_int_equal(hybridpc("report '<i>.json' '<i>.json'"), 0);
    assert_lacks("<i>");
    assert_lacks("\xc0");
    assert_holds("report.html", "<h1>&#60;/title&#62;&#60;i&#62;&#39;&#38;\uFFFD</h1>");
}

static void test_failures_are_shown(void **state)
{
    (void)state;
    write_sample("a.json", 2, 3, 4);
    edit("a.json", "kpoints/1/index", "12");
    edit("a.json", "kpoints/1/steps/2/converged", "false");
    edit("a.json", "kpoints/0/steps/0/complete", "false");
    assert_int_equal(hybridpc("report a.json"), 0);
    assert_holds("report.html", "2 of 6 solves failed");
    assert_holds("report.html", "k-point 12, step 3: residual 5.0e-06, tolerance 1.0e-05");
    assert_holds("report.html", "k-point 1, step 1: an inertia count shows a missed eigenvalue");
}

static void test_odd_numbers_give_finite_coordinates(void **state)
{
    (void)state;
    static const char *const levels[] = {
        "[]", "[0]", "[null]", "[3, 3]", "[1e-20, 2e-20]", "[-1e308, 1e308]", "[5e-324]"};
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
        write_sample("a.json", 2, 1, 1);
        edit("a.json", "kpoints/1/steps", "[]");
        edit("a.json", "kpoints/0/steps/0/residual_start", "null");
        edit("a.json", "kpoints/0/steps/0/residual_end", "0");
        edit("a.json", "kpoints/0/steps/0/eigenvalues", levels[i]);
        assert_int_equal(hybridpc("report a.json"), 0);
        assert_int_equal(shell("grep -Ewi 'nan|inf' report.html"), 1);
        assert_int_equal(shell("grep -E ' d=\"[^\"]*(-|[0-9]{5})' report.html"), 1);
    }
}

static void test_hundreds_of_kpoints_make_a_small_page(void **state)
{
    (void)state;
    write_sample("a.json", 400, 4, 30);
    assert_int_equal(hybridpc("report a.json"), 0);
    assert_holds("report.html", "<tr><td>400</td>");
    struct stat page;
    assert_int_equal(stat("report.html", &page), 0);
    assert_in_range(page.st_size, 1, 400000);
}

static void test_usage(void **state)
{
    (void)state;
    write_sample("a.json", 1, 1, 1);
    assert_int_equal(hybridpc("report --help"), 0);
    assert_holds("out", "--out FILE");
    assert_int_equal(hybridpc("report"), 2);
    assert_int_equal(hybridpc("report a.json --out a.json"), 2);
    assert_int_equal(hybridpc("report a.json --out absent/r.html"), 3);
    assert_int_equal(hybridpc("report $(yes a.json | head -n 26)"), 0);
    assert_int_equal(hybridpc("report $(yes a.json | head -n 27)"), 2);

    write_file("report.html", "kept");
    assert_int_equal(hybridpc("report a.json absent.json"), 2);
    assert_holds("err", "absent.json");
    edit("a.json", "kpoints", "[]");
    assert_int_equal(hybridpc("report a.json"), 2);
    assert_holds("report.html", "kept");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_one_run),
        cmocka_unit_test(test_runs_side_by_side),
        cmocka_unit_test(test_names_stay_text),
        cmocka_unit_test(test_failures_are_shown),
        cmocka_unit_test(test_odd_numbers_give_finite_coordinates),
        cmocka_unit_test(test_hundreds_of_kpoints_make_a_small_page),
        cmocka_unit_test(test_usage),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
