/* The program as a user runs it. */
#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "close.h"

static char folder[] = "/tmp/hybridpc-pufe-XXXXXX";
static char text[1 << 16];

static int enter_folder(void **state)
{
    (void)state;
    return !getenv("PUFE") || !getenv("HYBRIDPC") || !mkdtemp(folder) || chdir(folder) != 0;
}

static int remove_folder(void **state)
{
    (void)state;
    snprintf(text, sizeof text, "rm -r %s", folder);
    return chdir("/") != 0 || system(text) != 0;
}

static const char *read_text(const char *path)
{
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

/* `program` names an environment variable. Leaves the output in `text`. */
static void run(int status, const char *program, const char *arguments)
{
    snprintf(text, sizeof text, "\"$%s\" %s >output 2>&1", program, arguments);
    int result = system(text);
    read_text("output");
    if (!WIFEXITED(result) || WEXITSTATUS(result) != status) fail_msg("%s:\n%s", arguments, text);
}

static const cJSON *member(const cJSON *object, const char *key, int index)
{
    const cJSON *item = cJSON_GetArrayItem(cJSON_GetObjectItem(object, key), index);
    assert_non_null(item);
    return item;
}

static double number(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, key));
}

static double eigenvalue(const cJSON *summary, int step, int k, int i)
{
    return member(member(member(summary, "steps", step), "kpoints", k), "eigenvalues", i)
        ->valuedouble;
}

/* The expected values are those of an independent NumPy code with exact solves, in seven steps. */
static void test_live_scf_agrees_with_a_second_code(void **state)
{
    (void)state;
    static const double expected[2][4] = {{-0.2011179, 0.2586247, 0.3307075, 0.3515489},
                                          {-0.1185244, 0.0651553, 0.2240108, 0.2649411}};
    run(0, "PUFE", "cual-triclinic 4 2 --summary live.json");
    cJSON *live = cJSON_Parse(read_text("live.json"));
    int steps = cJSON_GetArraySize(cJSON_GetObjectItem(live, "steps"));
    assert_in_range(steps, 6, 8);
    assert_close(number(live, "n"), 505, 0);
    assert_close(number(member(live, "steps", 0), "v_dif"), 0.017368, 2e-4);
    assert_true(number(member(live, "steps", steps - 1), "v_dif") <= 1e-5);
    assert_true(cJSON_IsTrue(cJSON_GetObjectItem(live, "complete")));
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < 4; i++)
            assert_close(eigenvalue(live, steps - 1, k, i), expected[k][i], 5e-6);
    cJSON_Delete(live);
}

static void test_dump_replays_to_its_reference(void **state)
{
    (void)state;
    run(0, "PUFE", "cual-triclinic 3 2 --quadrature 6 --k 2 --steps 2 --dump new/dump");
    assert_string_equal(read_text("new/dump/kpoints.txt"),
                        "# kx ky kz weight\n0.12 -0.24 0.37 1\n");
    run(0, "HYBRIDPC", "solve new/dump/run.json --method dense --out replay");
    cJSON *stats = cJSON_Parse(read_text("replay/stats.json"));
    cJSON *reference = cJSON_Parse(read_text("new/dump/reference.json"));
    for (int step = 0; step < 2; step++) {
        const cJSON *known = cJSON_GetArrayItem(member(reference, "eigenvalues", 0), step);
        const cJSON *found = member(member(stats, "kpoints", 0), "steps", step);
        assert_int_equal(cJSON_GetArraySize(known), 8 + 5);
        for (int i = 0; i < 8; i++)
            assert_close(member(found, "eigenvalues", i)->valuedouble,
                         cJSON_GetArrayItem(known, i)->valuedouble, 1e-9);
    }
    cJSON_Delete(stats);
    cJSON_Delete(reference);
}

/* Every state of the crystal at Gamma is also one of the supercell. */
static void test_supercell_contains_the_spectrum_of_its_cell(void **state)
{
    (void)state;
    run(0, "PUFE", "cual 2 0 --quadrature 12 --steps 1 --tolerance 1e-8 --summary one.json");
    run(0, "PUFE",
        "cual 2 0 --quadrature 12 --steps 1 --tolerance 1e-8 --summary two.json --repeat 1,1,2");
    cJSON *one = cJSON_Parse(read_text("one.json")), *two = cJSON_Parse(read_text("two.json"));
    assert_close(number(two, "eigenpairs"), 20, 0);
    for (int i = 0, j = 0; i < 6; i++, j++) {
        while (eigenvalue(two, 0, 0, j) < eigenvalue(one, 0, 0, i) - 1e-6) j++;
        assert_close(eigenvalue(two, 0, 0, j), eigenvalue(one, 0, 0, i), 1e-6);
    }
    cJSON_Delete(one);
    cJSON_Delete(two);
}

static void test_loose_dump_gets_no_manifest(void **state)
{
    (void)state;
    run(1, "PUFE", "cual 3 2 --quadrature 6 --steps 1 --method global --max-outer 1 --dump loose");
    assert_non_null(strstr(text, "reference would be wrong"));
    assert_int_not_equal(access("loose/run.json", F_OK), 0);
}

static void test_bad_usage_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cual 4", "RADIUS"},
        {"gold 4 2", "'gold'"},
        {"cual 1 2", "MESH"},
        {"cual 4 nan", "RADIUS"},
        {"cual 4 2 --repeat 2,2", "--repeat"},
        {"cual 100 2 --repeat 2,2,2", "elements"},
        {"cual 4 2 --k 2", "--k"},
        {"ceal 4 2 --eigenpairs 7", "15 electrons"},
        {"cual 4 2 --method fast", "hybrid, paper"},
        {"cual 4 2 --steps", "--steps"},
        {"cual 4 2 --dump ''", "empty"},
        {"cual 4 2 --step 3", "unknown option"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run(2, "PUFE", cases[i][0]);
        if (!strstr(text, cases[i][1])) fail_msg("%s: %s", cases[i][0], text);
    }
}

static void test_unwritable_output_is_refused_before_the_run(void **state)
{
    (void)state;
    static const char *const cases[] = {"cual 4 2 --dump output/inside-a-file",
                                        "cual 4 2 --summary absent/summary.json",
                                        "cual 4 2 --summary ."};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run(3, "PUFE", cases[i]);
        assert_null(strstr(text, "v_dif"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_live_scf_agrees_with_a_second_code),
        cmocka_unit_test(test_dump_replays_to_its_reference),
        cmocka_unit_test(test_supercell_contains_the_spectrum_of_its_cell),
        cmocka_unit_test(test_loose_dump_gets_no_manifest),
        cmocka_unit_test(test_bad_usage_is_named),
        cmocka_unit_test(test_unwritable_output_is_refused_before_the_run),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
