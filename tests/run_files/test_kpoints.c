/* k-point files. Each good sample lists (0, 0, 0) and (0.5, -0.25, 0.125). */
#include "scratch.h"

static const char manifest[] = "{eigenpairs: 1, H_loc: 'H{k}', kpoints: points}";

static void assert_sample(const char *text, double second_weight)
{
    write_text("points", text);
    const hpc_io_run *run = run_of(manifest);
    hpc_io_problem first = problem_of(run, 1, 1), second = problem_of(run, 2, 1);
    if (info_of(run).kpoints != 2 || first.k[0] != 0 || first.k[1] != 0 || first.k[2] != 0 ||
        second.k[0] != 0.5 || second.k[1] != -0.25 || second.k[2] != 0.125 ||
        second.weight != second_weight || *warnings())
        fail_msg("misread: %s", text);
}

static void test_tables(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "# kx ky kz weight\n0 0 0 0.25\n\n0.5 -0.25 0.125 0.75 # X\n",
        "\xEF\xBB\xBF 0\t0\t0\t.25\r\n5e-1\t-2.5D-1\t+0.125\t0.75",
        "0 0 0 0.25\r1/2 -1/4 1/8 3/4\r",
        "kx,ky,kz,weight,,\n0,0,0,0.25,,\n,,,,,\n0.5,-0.25,0.125,0.75,,\n",
        "\"0\", \"0\", \"0\", \"0.25\"\n\"0.5\", \"-0.25\", \"0.125\", \"0.75\"\n",
        "sep=;\nkx;ky;kz;Gewicht\n0;0;0;0,25\n0,5;-0,25;0,125;0,75\n",
        "0 0 0 0,25\n0,5 -0,25 0,125 0,75\n",
        "0,0,0,\"0,25\"\n\"0,5\",\"-0,25\",\"0,125\",\"0,75\"\n",
        "Two points of CeAl, mesh 8\n\n2\n0 0 0 0.25 Gamma\n0.5 -0.25 0.125 0.75 K1\n",
        "(0, 0, 0) 0.25\n(0.5,\u00A0\u22120.25, 0.125) 0.75\n",
        "label weight kz ky kx\nG 0.25 0 0 0\nX 0.75 0.125 -0.25 0.5\n",
        ",kx,ky,kz,weight\n0,0,0,0,0.25\n1,0.5,-0.25,0.125,0.75\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) assert_sample(texts[i], 0.75);
    assert_sample("0 0 0\n0.5 -0.25 0.125\n", 0.5);
    assert_sample("0 0 0 1\n0.5 -0.25 0.125 3\n", 3);
}

static void test_lists_of_other_codes(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "Automatically generated mesh\n   2\nReciprocal lattice\n 0 0 0  1\n 0.5 -0.25 0.125  3\n"
        "Tetrahedra\n 1 0.1\n 6 1 1 2 2\n",
        "\n2 ! points\ncart\n0 0 0 2 G\n0.5 -0.25 0.125 6 X\n",
        "&system\n nat = 2, ecutwfc = 30.0\n/\nK_POINTS {crystal}\n2\n0 0 0 1\n0.5 -0.25 0.125 3\n"
        "CELL_PARAMETERS bohr\n1 0 0\n0 1 0\n0 0 1\n",
        "k_points\n2\n0 0 0 0.5\n0.5 -0.25 0.125 1.5\n",
        "     2\n     1  0.000000E+00  0.000000E+00  0.000000E+00  0.250000E+00\n"
        "     2  0.500000E+00 -0.250000E+00  0.125000E+00  0.750000E+00\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) assert_sample(texts[i], 0.75);

    write_text("points", "K_POINTS gamma\n");
    assert_int_equal(info_of(run_of(manifest)).kpoints, 1);
    write_text("points", "K_POINTS\n1\n0 0 0 1\n0.5 0 0 1\n");
    assert_int_equal(info_of(run_of(manifest)).kpoints, 1);
    assert_contains(warnings(), "line 4: rows beyond the 1 announced");
}

static void test_what_has_no_one_meaning_is_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"# nothing\n", "points: no row"},
        {"0 0 0 1\r\n0 0\r\n", "points: line 2: a row is kx ky kz weight, but this has 2"},
        {"O.5 0 0 1\n0 0 0 1\n", "line 1: 'O.5' is not a finite number"},
        {"0 0 0 O.5\n", "'O.5'"},
        {"0 0 0 nan\n", "'nan'"},
        {"0 0 1e999 1\n", "'1e999'"},
        {"0 0 0 1\n0 0 0.5\n", "line 2: 3 columns, where the lines before have 4"},
        {"0,,0,0,1\n", "column 2 is empty"},
        {"0,(0.25),0,1\n", "'(0.25)'"},
        {"0,0,0,1\n#N/A,0,0,1\n", "line 2: '#N/A'"},
        {"#REF!,0,0,1\n0,0,0,1\n", "line 1: '#REF'"},
        {"0 0 0 -1\n", "negative"},
        {"0 0 0 1\nand another\n", "line 2: 'and'"},
        {"0,0,0,0,5\n", "of five numbers"},
        {"3\n0 0 0 1\n", "announces 3 k-points, but lists 1"},
        {"2000000000\n0 0 0 1\n", "from 1 to 1000000"},
        {"mesh\n0\nMonkhorst-Pack\n4 4 4\n0 0 0\n", "IBZKPT"},
        {"bands\n10\nLine-mode\nrec\n0 0 0\n0.5 0 0\n", "band path"},
        {"K_POINTS automatic\n4 4 4 0 0 0\n", "K_POINTS automatic is a recipe"},
        {"K_POINTS (crystal_b)\n2\n0 0 0 10\n0.5 0 0 1\n", "crystal_b"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_text("points", cases[i][0]);
        assert_refused(manifest, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(test_tables),
        SCRATCH_TEST(test_lists_of_other_codes),
        SCRATCH_TEST(test_what_has_no_one_meaning_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
