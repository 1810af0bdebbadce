/* How threads and memory are shared among k-points. */
#include "harness.h"

#include <stdio.h>

enum { LARGE = 6000 };

/* H = diag(1, 2, ..., n) at each k-point. The first is at kx, the others away from Gamma. */
static void write_run(int n, int kpoints, double kx)
{
    FILE *file = fopen("H.mtx", "w");
    assert_non_null(file);
    fprintf(file, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n", n, n, n);
    for (int i = 1; i <= n; i++) fprintf(file, "%d %d %d\n", i, i, i);
    fclose(file);
    file = fopen("kpoints.txt", "w");
    assert_non_null(file);
    for (int k = 0; k < kpoints; k++) fprintf(file, "%g 0 0\n", kx + 0.01 * k);
    fclose(file);
    write_text("run.json", "{eigenpairs: 3, H_loc: H.mtx, kpoints: kpoints.txt}");
}

static void test_threads_go_where_they_gain_most(void **state)
{
    (void)state;
    static const struct {
        int n, kpoints;
        double kx;
        const char *options, *expected;
    } cases[] = {
        {100, 2, 0, "--threads 2", "for 2 k-points at once"},
        {100, 3, 0.1, "--threads 16", "for 3 k-points at once"},
        {LARGE, 2, 0, "--threads 2", "for 1 k-point at once"},
        {LARGE, 2, 0.1, "--threads 2", "for 1 k-point at once"},
        {LARGE, 2, 0, "--threads 4", "for 1 k-point at once"},
        {LARGE, 2, 0.1, "--threads 4", "for 2 k-points at once"},
        {LARGE, 8, 0.1, "--threads 32", "for 8 k-points at once"},
        {LARGE, 64, 0.1, "--threads 16", "for 16 k-points at once"},
        {2000, 2, 0.1, "--threads 2 --method dense", "for 2 k-points at once"},
        {2000, 2, 0.1, "--threads 2 --method dense --memory 150M", "for 1 k-point at once"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_run(cases[i].n, cases[i].kpoints, cases[i].kx);
        hybridpc(0, "inspect run.json %s", cases[i].options);
        assert_mentions("stdout", cases[i].expected);
    }
}

static void test_kpoints_side_by_side_with_threads_inside(void **state)
{
    (void)state;
    write_run(LARGE, 2, 0.1);
    shell(0, "export OMP_WAIT_POLICY=passive; for out in first second; do "
             "\"$HYBRIDPC\" solve run.json --threads 4 --out $out || exit; done");
    assert_mentions("stdout", "2 k-points at once");
    const cJSON *stats = json_of("first/stats.json");
    for (int i = 0; i < 6; i++)
        assert_near(at(stats, "kpoints/%d/steps/0/eigenvalues/%d", i / 3, i % 3)->valuedouble,
                    i % 3 + 1, 1e-9);
    assert_string_equal(text_of("first/eigenvalues.csv"), text_of("second/eigenvalues.csv"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(test_threads_go_where_they_gain_most),
        SCRATCH_TEST(test_kpoints_side_by_side_with_threads_inside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
