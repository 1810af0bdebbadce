/* Reading stats.json. */
#include "support.h"

#include "hybridpc_io.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static hpc_io_stats *read_good(void)
{
    hpc_io_stats *stats;
    hpc_io_log log = {0};
    if (hpc_io_read_stats("s.json", &stats, &log) != HPC_OK) fail_msg("%s", log.error);
    return stats;
}

static void assert_refused(const char *message)
{
    hpc_io_stats *stats;
    hpc_io_log log = {0};
    assert_int_equal(hpc_io_read_stats("s.json", &stats, &log), HPC_BAD_INPUT);
    assert_null(stats);
    if (!strstr(log.error, "s.json") || !strstr(log.error, message))
        fail_msg("expected \"%s\" in: %s", message, log.error);
}

static void test_required_keys_suffice(void **state)
{
    (void)state;
    write_sample("s.json", 2, 3, 4);
    hpc_io_stats *stats = read_good();
    assert_string_equal(stats->name, "sample");
    assert_string_equal(stats->kernels, "");
    assert_true(stats->converged && stats->Hp == 4 && stats->La == 0.5);
    assert_true(stats->seconds_total == 4 && stats->seconds_read == 1.5);
    assert_true(stats->seconds_solve == 2 && stats->seconds_write == 0.25);
    assert_true(isnan(stats->phase_seconds[HPC_PHASE_GLOBAL]));
    assert_int_equal(stats->columns_hamiltonian, 1000);
    assert_int_equal(stats->columns_overlap, 800);
    assert_int_equal(stats->columns_preconditioner, 600);
    assert_int_equal(stats->peak_memory_bytes, 5000000000);
    assert_int_equal(stats->kpoint_count, 2);

    const hpc_io_stats_kpoint *kpoint = stats->kpoints[1];
    assert_true(kpoint->number == 2 && kpoint->k[0] == 0.5 && kpoint->weight == 0.5);
    assert_true(kpoint->n == 500 && kpoint->shift == -1 && kpoint->factorizations == 2);
    assert_string_equal(kpoint->method, "hybrid");
    assert_int_equal(kpoint->step_count, 3);

    const hpc_io_stats_step *step = kpoint->steps[2];
    assert_true(step->number == 3 && step->eigenpairs == 4 && step->eigenvalues[0] == -2);
    assert_true(step->tolerance == 1e-5 && step->residual_start == 1e-3);
    assert_true(step->residual_end == 5e-6 && step->converged && step->complete == 1);
    assert_true(step->outer_iterations == 4 && step->inner_iterations == 8);
    hpc_io_stats_destroy(stats);
}

static void test_optional_keys_nulls_and_exact_numbers(void **state)
{
    (void)state;
    write_sample("s.json", 1, 1, 2);
    edit("s.json", "threads", "6");
    edit("s.json", "from_a_later_release", "[{}]");
    edit("s.json", "phase_seconds", "{\"global\": 0.75, \"a later phase\": 1}");
    edit("s.json", "kpoints/0/index", "7");
    edit("s.json", "kpoints/0/shift", "null");
    edit("s.json", "kpoints/0/steps/0/step", "5");
    edit("s.json", "kpoints/0/steps/0/complete", "null");
    edit("s.json", "kpoints/0/steps/0/eigenvalues", "[0.30000000000000004, null]");
    hpc_io_stats *stats = read_good();
    const hpc_io_stats_step *step = stats->kpoints[0]->steps[0];
    assert_true(stats->threads == 6 && stats->phase_seconds[HPC_PHASE_GLOBAL] == 0.75);
    assert_true(stats->kpoints[0]->number == 7 && isnan(stats->kpoints[0]->shift));
    assert_true(step->number == 5 && step->complete == -1 && isnan(step->eigenvalues[1]));
    assert_true(step->eigenvalues[0] == nextafter(0.3, 1));
    hpc_io_stats_destroy(stats);
}

static void test_a_bad_value_is_named(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"format", "2", "\"format\" must be 1"},
        {"H_loc", "\"H.mtx\"", "this is a run.json"},
        {"name", "3", "\"name\" must be a string"},
        {"Hp", NULL, "\"Hp\" is missing"},
        {"La", "-1", "\"La\" must be"},
        {"seconds", "2", "\"seconds\" must be an object"},
        {"columns/S", "1.5", "\"columns.S\" must be a whole number"},
        {"kpoints", "{}", "\"kpoints\" must be a list"},
        {"kpoints/1", "[]", "\"kpoints[1]\" must be an object"},
        {"kpoints/1/k", "[0, 0, 0, 0]", "\"kpoints[1].k\" must be a list of 3"},
        {"kpoints/0/n", "3e9", "\"kpoints[0].n\" must be a whole number"},
        {"kpoints/0/steps", NULL, "\"kpoints[0].steps\" is missing"},
        {"kpoints/1/steps/2/tolerance", "1e999", "\"kpoints[1].steps[2].tolerance\" must be"},
        {"kpoints/1/steps/2/eigenvalues/3", "\"1\"", "steps[2].eigenvalues\" must be"},
        {"kpoints/0/steps/0/converged", "1", "converged\" must be true or false"},
        {"kpoints/0/steps/0/complete", NULL, "complete\" is missing"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_sample("s.json", 2, 3, 4);
        edit("s.json", cases[i][0], cases[i][1]);
        assert_refused(cases[i][2]);
    }
}

static void test_broken_json_is_refused(void **state)
{
    (void)state;
    write_file("s.json", "{\n\"format\": 1,\n<<<<<<< HEAD\n}");
    assert_refused("s.json:3: not valid JSON");
    write_file("s.json", "[1]");
    assert_refused("one JSON object");
    write_file("s.json", "{} {}");
    assert_refused("not valid JSON");

    static char nested[100000];
    memset(nested, '[', sizeof nested - 1);
    write_file("s.json", nested);
    assert_refused("not valid JSON");

    write_sample("s.json", 1, 1, 2);
    char *text = read_file("s.json");
    for (size_t length = strlen(text); length-- > 0;) {
        text[length] = '\0';
        write_file("s.json", text);
        assert_refused("");
    }
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_required_keys_suffice),
        cmocka_unit_test(test_optional_keys_nulls_and_exact_numbers),
        cmocka_unit_test(test_a_bad_value_is_named),
        cmocka_unit_test(test_broken_json_is_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
