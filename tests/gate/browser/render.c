/* Renders reports in headless Chromium, wide and narrow. probe.html does the measuring. */
#include "../support.h"

#include <stdio.h>
#include <unistd.h>

static void assert_renders(int figures)
{
    /* Chromium refuses to start its sandbox as root, which is how CI containers run. */
    int status = shell("cp \"$TOP/tests/gate/browser/probe.html\" . && "
                       "\"${CHROMIUM:-chromium}\" --headless --disable-gpu %s "
                       "--user-data-dir=profile --disable-background-networking "
                       "--no-proxy-server --host-resolver-rules='MAP * ~NOTFOUND' "
                       "--allow-file-access-from-files --dump-dom \"file://$PWD/probe.html\"",
                       geteuid() == 0 ? "--no-sandbox" : "");
    if (status != 0) fail_msg("Chromium gave status %d: %s", status, read_file("err"));

    static const int widths[] = {1280, 760, 340};
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++) {
        char expected[64];
        snprintf(expected, sizeof expected, "%d px: %d figures, no faults", widths[i], figures);
        assert_holds("out", expected);
    }
}

static void test_the_demo_by_two_methods(void **state)
{
    (void)state;
    assert_int_equal(hybridpc("solve \"$TOP/matrices/cual-4\" --method hybrid --out hybrid"), 0);
    assert_in_range(hybridpc("solve \"$TOP/matrices/cual-4\" --method paper --out paper"), 0, 1);
    assert_int_equal(hybridpc("report hybrid paper"), 0);
    assert_renders(12);
}

static void test_hundreds_of_kpoints(void **state)
{
    (void)state;
    write_sample("a.json", 700, 12, 20);
    assert_int_equal(hybridpc("report a.json"), 0);
    assert_renders(9);
}

static void test_many_runs(void **state)
{
    (void)state;
    write_sample("a.json", 1, 70, 140);
    assert_int_equal(hybridpc("report $(yes a.json | head -n 10)"), 0);
    assert_renders(26);
}

static void test_a_failed_run_with_an_awkward_name(void **state)
{
    (void)state;
    write_sample("a.json", 1, 1, 2);
    edit("a.json", "name", "\"<img/src=x><script>document.body.remove()</script>_and_no_space\"");
    edit("a.json", "kpoints/0/steps/0/converged", "false");
    edit("a.json", "kpoints/0/steps/0/eigenvalues", "[-1.2345e-20, -1.2344e-20]");
    assert_int_equal(hybridpc("report a.json"), 0);
    assert_renders(7);
    assert_holds("out", "heading: &lt;img/src=x&gt;&lt;script&gt;document.body.remove()");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_demo_by_two_methods),
        cmocka_unit_test(test_hundreds_of_kpoints),
        cmocka_unit_test(test_many_runs),
        cmocka_unit_test(test_a_failed_run_with_an_awkward_name),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
