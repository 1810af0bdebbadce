/* hybridpc inspect and hybridpc convert. */
#include "chain.h"

static void test_inspect_describes_a_matrix(void **state)
{
    (void)state;
    write_chain(2, 1);
    shell(0, "gzip k2/H1.mtx");
    hybridpc(0, "inspect k2/H1.mtx.gz --eigenpairs 3");
    assert_mentions("stdout", "120 by 120, complex hermitian, 239 stored entries");
    assert_mentions("stdout", "gzip");
    assert_mentions("stdout", "usable as H_loc");
    assert_mentions("stdout", "memory: about");

    write_text("odd.mtx", "%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n");
    hybridpc(0, "inspect odd.mtx");
    assert_mentions("stdout", "deviation: ");
    assert_mentions("stdout", "usable as F only");
    hybridpc(2, "inspect kpoints.txt");
    assert_mentions("stderr", "kpoints.txt");
}

static void test_inspect_describes_a_run(void **state)
{
    (void)state;
    write_chain(3, 2);
    hybridpc(0, "inspect run.json --threads 2");
    assert_mentions("stdout", "k-points: 3\nsteps: 2\n");
    assert_mentions("stdout", "matrix files: 12, all present");
    assert_mentions("stdout", "2 k-points at once");
    assert_false(exists("hybridpc-out"));
    hybridpc(3, "inspect run.json --memory 1M");

    write_text("k2/H2.mtx", "");
    hybridpc(0, "inspect run.json");
    hybridpc(2, "inspect run.json --all");
    assert_mentions("stderr", "1 of its 12");
    shell(0, "rm k2/H2.mtx G1.mtx");
    hybridpc(2, "inspect run.json");
    assert_mentions("stdout", "k2/H2.mtx: missing");
    assert_mentions("stdout", "G1.mtx: missing");
}

static void test_a_converted_run_gives_the_same_bits(void **state)
{
    (void)state;
    write_chain(2, 3);
    hybridpc(0, "solve run.json --out before");
    hybridpc(0, "convert run.json binary");
    hybridpc(0, "convert binary deep/text --format mtx.zst");
    assert_true(exists("binary/S.npz") && exists("binary/k2/F.npz") && exists("binary/G_003.npz"));
    assert_true(exists("deep/text/k2/H_loc_003.mtx.zst"));
    shell(0, "rm -r k1 k2 *.mtx kpoints.txt");
    hybridpc(0, "solve binary/run.json --out middle");
    hybridpc(0, "solve deep/text/run.json --out after");
    assert_near(at(assert_chain_solved("after", 2, 3), "kpoints/1/k/2")->valuedouble, 0.125, 0);
    assert_string_equal(text_of("middle/eigenvalues.csv"), text_of("before/eigenvalues.csv"));
    assert_string_equal(text_of("after/eigenvalues.csv"), text_of("before/eigenvalues.csv"));
}

static void test_steps_that_share_a_file_still_do(void **state)
{
    (void)state;
    write_chain(1, 3);
    write_text("run.json", "{eigenpairs: 1, H_loc: ['k1/H1.mtx', 'k1/H1.mtx', 'k1/H3.mtx']}");
    hybridpc(0, "convert run.json new --format mtx");
    assert_string_equal(text_of("stdout"), "new/H_loc_001.mtx\nnew/H_loc_003.mtx\nnew/run.json\n");
    assert_string_equal(at(json_of("new/run.json"), "H_loc/1")->valuestring, "H_loc_001.mtx");
}

static void test_a_matrix_is_converted(void **state)
{
    (void)state;
    write_chain(2, 1);
    hybridpc(0, "convert k2/H1.mtx H.mtx.gz");
    hybridpc(0, "inspect H.mtx.gz");
    assert_mentions("stdout", "complex hermitian, 239 stored entries");
    hybridpc(0, "convert H.mtx.gz H.npz");
    hybridpc(0, "convert k2/F.mtx F.npz");
    hybridpc(0, "solve --H H.npz --S S.mtx --F F.npz --G G1.mtx --eigenpairs 1 --out out");
    assert_near(at(json_of("out/stats.json"), "kpoints/0/steps/0/eigenvalues/0")->valuedouble,
                chain_eigenvalue(2, 1, 1), 1e-9);
}

static void test_a_triangle_stays_one_and_is_read_once(void **state)
{
    (void)state;
    write_text("up.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 3 5\n2 2 7\n");
    shell(0, "cat up.mtx | \"$HYBRIDPC\" convert /dev/stdin up.npz");
    assert_int_equal(occurrences("stderr", "more warning"), 0);
    hybridpc(0, "convert up.npz low.mtx");
    assert_mentions("low.mtx", "real symmetric\n3 3 2\n2 2 7.0000000000000000e+00\n3 1 5.0");

    write_text("dense.mtx", "%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 3\n4 0\n");
    hybridpc(0, "convert dense.mtx same.mtx");
    assert_mentions("same.mtx", "array complex hermitian");
    assert_mentions("same.mtx", "\n2.0000000000000000e+00 3.0");
}

static void test_convert_spares_what_exists(void **state)
{
    (void)state;
    write_chain(1, 2);
    hybridpc(2, "convert S.mtx ./S.mtx");
    assert_mentions("stderr", "overwrite the input");
    hybridpc(2, "convert S.mtx S.txt");
    assert_mentions("stderr", "must end in");
    hybridpc(2, "convert run.json . --format mtx");
    assert_mentions("stderr", "new or empty");
    shell(0, "rm k1/H2.mtx");
    hybridpc(2, "convert run.json new");
    assert_false(exists("new/run.json"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(test_inspect_describes_a_matrix),
        SCRATCH_TEST(test_inspect_describes_a_run),
        SCRATCH_TEST(test_a_converted_run_gives_the_same_bits),
        SCRATCH_TEST(test_steps_that_share_a_file_still_do),
        SCRATCH_TEST(test_a_matrix_is_converted),
        SCRATCH_TEST(test_a_triangle_stays_one_and_is_read_once),
        SCRATCH_TEST(test_convert_spares_what_exists),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
