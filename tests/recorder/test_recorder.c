/* A recording must read back, through the readers that the command uses, as what the host gave. */
#include "hybridpc_io.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <ftw.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { N = 3 };

struct fixture {
    char folder[32];
    hpc_io_log log;
    hpc_io_recorder *recorder;
    hpc_io_run *run;
};

/* Each test runs inside an empty folder of its own. */
static int set_up(void **state)
{
    struct fixture *f = *state = calloc(1, sizeof *f);
    if (!f) return -1;
    strcpy(f->folder, "/tmp/recorder-XXXXXX");
    return mkdtemp(f->folder) ? chdir(f->folder) : -1;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place)
{
    (void)info, (void)kind, (void)place;
    return remove(path);
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    hpc_io_recorder_destroy(f->recorder);
    hpc_io_run_destroy(f->run);
    int result = chdir("/") || nftw(f->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(f);
    return result;
}

static hpc_status create(struct fixture *f, const char *directory, hpc_io_recording recording)
{
    recording.size = sizeof recording;
    hpc_io_recorder_destroy(f->recorder);
    return hpc_io_recorder_create(directory, &recording, &f->recorder, &f->log);
}

static void start(struct fixture *f, int kpoints)
{
    hpc_io_recording recording = {.eigenpairs = 2, .kpoint_count = kpoints};
    assert_int_equal(create(f, "run", recording), HPC_OK);
}

/* A matrix is known again by `mark`, its first entry. */
static hpc_status record_shape(struct fixture *f, int k, hpc_operand operand, int rows, int columns,
                               double mark)
{
    double values[N * N] = {mark};
    hpc_matrix matrix = {.size = sizeof matrix,
                         .rows = rows,
                         .columns = columns,
                         .layout = HPC_COLUMN_MAJOR,
                         .values = values};
    return hpc_io_record_matrix(f->recorder, k, operand, &matrix, &f->log);
}

static void record(struct fixture *f, int k, hpc_operand operand, double mark)
{
    int rows = operand == HPC_OPERAND_G ? 1 : N, columns = operand >= HPC_OPERAND_F ? 1 : N;
    assert_int_equal(record_shape(f, k, operand, rows, columns, mark), HPC_OK);
}

static hpc_status end_step(struct fixture *f, double tolerance)
{
    return hpc_io_record_step(f->recorder, tolerance, &f->log);
}

static hpc_io_run_info replay(struct fixture *f, const char *path)
{
    hpc_io_run_destroy(f->run);
    if (hpc_io_read_run(path, &f->run, &f->log) != HPC_OK) fail_msg("%s", f->log.error);
    hpc_io_run_info info = {.size = sizeof info};
    hpc_io_describe_run(f->run, &info);
    return info;
}

static double replayed_mark(struct fixture *f, hpc_operand operand, int k, int step)
{
    char path[HPC_IO_PATH_SIZE];
    hpc_io_reader *reader = hpc_io_reader_create(1);
    const hpc_matrix *matrix;
    hpc_io_run_path(f->run, operand, k, step, path);
    if (hpc_io_read_matrix(reader, path, HPC_IO_GENERAL, &matrix, &f->log) != HPC_OK)
        fail_msg("%s", f->log.error);
    double mark = *(const double *)matrix->values;
    hpc_io_reader_destroy(reader);
    return mark;
}

static void expect(struct fixture *f, hpc_status status, hpc_status wanted, const char *words)
{
    assert_int_equal(status, wanted);
    if (!strstr(f->log.error, words)) fail_msg("\"%s\" lacks \"%s\"", f->log.error, words);
}

static void test_each_step_gets_the_matrices_then_in_force(void **state)
{
    struct fixture *f = *state;
    start(f, 2);
    for (int step = 1; step <= 4; step++) {
        for (int k = 1; k <= 2; k++) {
            record(f, k, HPC_OPERAND_H, 10 * step + k);
            record(f, k, HPC_OPERAND_G, 20 * step + k);
            if (step == 1 || step == 3) record(f, k, HPC_OPERAND_S, 30 * step + k);
            if (step == 1) record(f, k, HPC_OPERAND_F, 40 + k);
        }
        assert_int_equal(end_step(f, 0), HPC_OK);
        assert_int_equal(replay(f, "run/run.json").steps, step);
    }
    for (int step = 1; step <= 4; step++) {
        for (int k = 1; k <= 2; k++) {
            assert_true(replayed_mark(f, HPC_OPERAND_H, k, step) == 10 * step + k);
            assert_true(replayed_mark(f, HPC_OPERAND_G, k, step) == 20 * step + k);
            assert_true(replayed_mark(f, HPC_OPERAND_S, k, step) == (step < 3 ? 30 : 90) + k);
            assert_true(replayed_mark(f, HPC_OPERAND_F, k, step) == 40 + k);
        }
    }
}

static void test_settings_read_back_exactly(void **state)
{
    struct fixture *f = *state;
    const double row[4] = {1.0 / 3, -0.1, 1e-300, 0.7}, tolerances[] = {1e-3 / 3, 0};
    const char *name = "a \"quoted\\\" name\non two lines, Å";
    hpc_io_recording recording = {.eigenpairs = 3, .kpoint_count = 1, .kpoints = row, .name = name};
    assert_int_equal(create(f, "some/new folder/", recording), HPC_OK);
    for (int i = 0; i < 2; i++) {
        record(f, 1, HPC_OPERAND_H, 1);
        assert_int_equal(end_step(f, tolerances[i]), HPC_OK);
    }

    assert_string_equal(replay(f, "some/new folder/run.json").name, name);
    hpc_io_problem problem = {.size = sizeof problem};
    hpc_io_describe_problem(f->run, 1, 1, &problem);
    assert_memory_equal(problem.k, row, sizeof problem.k);
    assert_int_equal(problem.eigenpairs, 3);
    assert_true(problem.tolerance == tolerances[0]);
    hpc_io_describe_problem(f->run, 1, 2, &problem);
    assert_true(problem.tolerance == 1e-8);
    char path[HPC_IO_PATH_SIZE];
    assert_string_equal(hpc_io_run_path(f->run, HPC_OPERAND_S, 1, 1, path), "");
}

static void test_every_extension(void **state)
{
    struct fixture *f = *state;
    const char *extensions[] = {".mtx", ".mtx.gz", ".mtx.zst", ".npz"};
    for (int i = 0; i < 4; i++) {
        char path[HPC_IO_PATH_SIZE];
        hpc_io_recording recording = {.eigenpairs = 1, .extension = extensions[i]};
        assert_int_equal(create(f, "run", recording), HPC_OK);
        record(f, 1, HPC_OPERAND_H, 0.1 + i);
        assert_int_equal(end_step(f, 0), HPC_OK);
        replay(f, "run/run.json");
        assert_string_equal(strchr(hpc_io_run_path(f->run, HPC_OPERAND_H, 1, 1, path), '.'),
                            extensions[i]);
        assert_true(replayed_mark(f, HPC_OPERAND_H, 1, 1) == 0.1 + i);
        assert_int_equal(remove("run/run.json"), 0);
    }
}

/* The kernel kills the host inside the write that would take a file past `bytes`. */
static void record_until_killed(struct fixture *f, rlim_t bytes)
{
    signal(SIGXFSZ, SIG_DFL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, bytes});
    for (int step = 2; step < 100; step++) {
        record_shape(f, 1, HPC_OPERAND_H, N, N, step);
        end_step(f, 1.0 / 3);
    }
    _exit(0);
}

static void test_a_host_that_dies_while_writing_leaves_a_valid_run(void **state)
{
    struct fixture *f = *state;
    const rlim_t inside_a_matrix = 20, inside_run_json = 600;
    const rlim_t limits[] = {inside_a_matrix, inside_run_json};
    start(f, 1);
    record(f, 1, HPC_OPERAND_H, 1);
    assert_int_equal(end_step(f, 0), HPC_OK);
    for (int i = 0; i < 2; i++) {
        int status;
        pid_t host = fork();
        if (host == 0) record_until_killed(f, limits[i]);
        assert_int_equal(waitpid(host, &status, 0), host);
        assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ);

        int steps = replay(f, "run/run.json").steps;
        assert_true(limits[i] == inside_a_matrix ? steps == 1 : steps > 1);
        for (int step = 1; step <= steps; step++)
            assert_true(replayed_mark(f, HPC_OPERAND_H, 1, step) == step);
    }
}

static void test_an_incomplete_step_stays_open(void **state)
{
    struct fixture *f = *state;
    start(f, 2);
    record(f, 1, HPC_OPERAND_H, 1);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "step 1 lacks H_loc of k-point 2");
    record(f, 2, HPC_OPERAND_H, 1);
    record(f, 2, HPC_OPERAND_F, 1);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "step 1 lacks F of k-point 1");
    record(f, 1, HPC_OPERAND_F, 1);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "step 1 lacks G of k-point 1");
    assert_int_not_equal(access("run/run.json", F_OK), 0);
    record(f, 1, HPC_OPERAND_G, 1);
    record(f, 2, HPC_OPERAND_G, 1);
    assert_int_equal(end_step(f, 0), HPC_OK);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "step 2 lacks H_loc of k-point 1");
    assert_int_equal(replay(f, "run/run.json").steps, 1);
}

static void test_sizes_must_agree(void **state)
{
    struct fixture *f = *state;
    start(f, 1);
    assert_int_equal(record_shape(f, 1, HPC_OPERAND_H, 1, 1, 1), HPC_OK);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "2 eigenpairs exceed the 1 unknowns");
    record(f, 1, HPC_OPERAND_H, 1);
    assert_int_equal(record_shape(f, 1, HPC_OPERAND_S, 2, 2, 1), HPC_OK);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "S is 2 by 2, and must be 3 by 3");
    record(f, 1, HPC_OPERAND_S, 1);
    record(f, 1, HPC_OPERAND_G, 1);
    assert_int_equal(record_shape(f, 1, HPC_OPERAND_F, N, 2, 1), HPC_OK);
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "G is 1 by 1, and must be 2 by 2");
}

static void test_bad_calls_are_refused(void **state)
{
    struct fixture *f = *state;
    expect(f, end_step(f, 0), HPC_BAD_INPUT, "was not created");
    expect(f, record_shape(f, 1, HPC_OPERAND_H, N, N, 1), HPC_BAD_INPUT, "was not created");
    start(f, 2);
    expect(f, record_shape(f, 0, HPC_OPERAND_H, N, N, 1), HPC_BAD_INPUT, "k-point 0");
    expect(f, record_shape(f, 3, HPC_OPERAND_H, N, N, 1), HPC_BAD_INPUT, "k-point 3");
    expect(f, record_shape(f, 1, HPC_OPERAND_START, N, N, 1), HPC_BAD_INPUT, "operand 5");
    expect(f, hpc_io_record_matrix(f->recorder, 1, HPC_OPERAND_S, NULL, &f->log), HPC_BAD_INPUT,
           "S is NULL");
    record(f, 1, HPC_OPERAND_H, 1);
    record(f, 2, HPC_OPERAND_H, 1);
    expect(f, end_step(f, NAN), HPC_BAD_INPUT, "tolerance");
    expect(f, end_step(f, -1e-3), HPC_BAD_INPUT, "tolerance");
    assert_int_equal(end_step(f, 0), HPC_OK);
    expect(f, record_shape(f, 1, HPC_OPERAND_S, N, N, 1), HPC_BAD_INPUT, "step 1 had none");
}

static void test_bad_settings_are_refused(void **state)
{
    struct fixture *f = *state;
    const double row[4] = {0, NAN, 0, 1};
    hpc_io_recording good = {.eigenpairs = 1}, bad = good;
    expect(f, create(f, "", good), HPC_BAD_INPUT, "directory");
    expect(f, hpc_io_recorder_create("run", &good, &f->recorder, &f->log), HPC_BAD_INPUT, "size");
    expect(f, create(f, "run", (hpc_io_recording){0}), HPC_BAD_INPUT, "eigenpairs is 0");
    bad.kpoints = row;
    expect(f, create(f, "run", bad), HPC_BAD_INPUT, "0 k-points");
    bad.kpoint_count = 1;
    expect(f, create(f, "run", bad), HPC_BAD_INPUT, "k-point 1 is not finite");
    bad.extension = ".txt";
    expect(f, create(f, "run", bad), HPC_BAD_INPUT, "\".txt\"");
    assert_null(f->recorder);
    assert_int_not_equal(access("run", F_OK), 0);
}

static void test_an_earlier_recording_is_kept(void **state)
{
    struct fixture *f = *state;
    hpc_io_recording recording = {.eigenpairs = 1};
    start(f, 1);
    record(f, 1, HPC_OPERAND_H, 7);
    assert_int_equal(end_step(f, 0), HPC_OK);
    expect(f, create(f, "run", recording), HPC_CANNOT_WRITE, "holds a run.json");
    expect(f, create(f, "run/run.json", recording), HPC_CANNOT_WRITE, "cannot make the folder");
    replay(f, "run/run.json");
    assert_true(replayed_mark(f, HPC_OPERAND_H, 1, 1) == 7);
}

static void test_the_host_may_change_its_directory(void **state)
{
    struct fixture *f = *state;
    start(f, 1);
    assert_int_equal(chdir("run/k1"), 0);
    record(f, 1, HPC_OPERAND_H, 7);
    assert_int_equal(end_step(f, 0), HPC_OK);
    assert_int_equal(replay(f, "../run.json").steps, 1);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_each_step_gets_the_matrices_then_in_force),
        TEST(test_settings_read_back_exactly),
        TEST(test_every_extension),
        TEST(test_a_host_that_dies_while_writing_leaves_a_valid_run),
        TEST(test_an_incomplete_step_stays_open),
        TEST(test_sizes_must_agree),
        TEST(test_bad_calls_are_refused),
        TEST(test_bad_settings_are_refused),
        TEST(test_an_earlier_recording_is_kept),
        TEST(test_the_host_may_change_its_directory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
