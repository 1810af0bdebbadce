/* Whatever hpc_matrix can describe is written so that it reads back exactly. */
#include "support.h"

#include <cholmod.h>
#include <math.h>
#include <stdio.h>

enum { ROWS = 5, PADDED = ROWS + 2, MOST = ROWS * PADDED };

/* A random matrix by rows, and a caller's view of it. */
struct sample {
    double complex entries[MOST];
    hpc_matrix view;
    double values[2 * MOST];
    int32_t starts[ROWS + 1], indices[MOST];
    int64_t starts64[ROWS + 1];
};

static void fill_entries(struct sample *s, uint64_t seed)
{
    const hpc_matrix *a = &s->view;
    for (int i = 0; i < a->rows; i++)
        for (int j = 0; j < a->columns; j++) {
            bool is_real = !a->is_complex || (a->part != HPC_FULL && i == j);
            double complex value = random_double(&seed) + I * (is_real ? 0 : random_double(&seed));
            if (random_bits(&seed) % 4 == 0) value = 0;
            if (a->part != HPC_FULL && j < i) value = conj(s->entries[j * a->columns + i]);
            s->entries[i * a->columns + j] = value;
        }
}

/* Sparse lines are stored backwards; what a dense view must not look at is NaN. */
static void fill_view(struct sample *s)
{
    hpc_matrix *a = &s->view;
    bool sparse = a->layout <= HPC_CSC,
         by_rows = a->layout == HPC_CSR || a->layout == HPC_ROW_MAJOR;
    int lines = by_rows ? a->rows : a->columns, count = 0;
    for (int k = 0; k < 2 * MOST; k++) s->values[k] = NAN;
    s->starts64[0] = s->starts[0] = a->base;
    for (int line = 0; line < lines; line++) {
        for (int place = (by_rows ? a->columns : a->rows) - 1; place >= 0; place--) {
            int i = by_rows ? line : place, j = by_rows ? place : line;
            double complex value = s->entries[i * a->columns + j];
            if ((a->part == HPC_LOWER && i < j) || (a->part == HPC_UPPER && i > j)) continue;
            if (sparse && value == 0) continue;
            int k = sparse ? count++ : line * PADDED + place;
            s->indices[k] = place + a->base;
            s->values[a->is_complex ? 2 * k : k] = creal(value);
            if (a->is_complex) s->values[2 * k + 1] = cimag(value);
        }
        s->starts64[line + 1] = s->starts[line + 1] = count + a->base;
    }
    a->starts = a->base ? NULL : s->starts;
    a->starts64 = a->base ? s->starts64 : NULL;
}

enum { KINDS = 4 * 3 * 2 * 2 };

static void make_sample(struct sample *s, int kind)
{
    int part = kind / 4 % 3;
    s->view = (hpc_matrix){.size = sizeof(hpc_matrix),
                           .rows = ROWS,
                           .columns = part == HPC_FULL ? ROWS - 2 : ROWS,
                           .layout = kind % 4,
                           .part = part,
                           .is_complex = kind / 12 % 2,
                           .base = kind / 24,
                           .indices = s->indices,
                           .values = s->values,
                           .leading_dimension = PADDED};
    fill_entries(s, kind);
    fill_view(s);
}

static void test_every_view_in_every_format(void **state)
{
    static const char *const names[] = {"a.mtx", "a.mtx.gz", "a.mtx.zst", "a.npz", "a.npy"};
    struct bench *bench = *state;
    struct sample s;
    for (int kind = 0; kind < KINDS; kind++)
        for (size_t i = 0; i < COUNT(names); i++) {
            make_sample(&s, kind);
            const char *path = path_of(bench, names[i]);
            assert_int_equal(hpc_io_write_matrix(path, &s.view, NULL), HPC_OK);
            for (int role = 0; role <= (s.view.part != HPC_FULL); role++) {
                read_path(bench, path, role);
                expect_entries(bench, ROWS, s.view.columns, s.entries, names[i]);
                assert_string_equal(bench->warnings, "");
            }
            remove(path);
        }
    assert_int_equal(count_files(bench->folder), 0);
}

static cholmod_dense *read_with_cholmod(const char *path, cholmod_common *common)
{
    int type;
    FILE *file = fopen(path, "r");
    void *read = cholmod_read_matrix(file, 1, &type, common);
    fclose(file);
    if (type != CHOLMOD_SPARSE) return read;
    cholmod_sparse *sparse = read;
    cholmod_dense *dense = cholmod_sparse_to_dense(sparse, common);
    cholmod_free_sparse(&sparse, common);
    return dense;
}

static void test_cholmod_reads_ours_exactly(void **state)
{
    struct sample s;
    cholmod_common common;
    cholmod_start(&common);
    for (int kind = 0; kind < KINDS; kind++) {
        make_sample(&s, kind);
        const char *path = path_of(*state, "a.mtx");
        assert_int_equal(hpc_io_write_matrix(path, &s.view, NULL), HPC_OK);
        cholmod_dense *dense = read_with_cholmod(path, &common);
        assert_non_null(dense);
        hpc_matrix theirs = {.rows = (int32_t)dense->nrow,
                             .layout = HPC_COLUMN_MAJOR,
                             .is_complex = dense->xtype == CHOLMOD_COMPLEX,
                             .values = dense->x};
        for (int i = 0; i < ROWS; i++)
            for (int j = 0; j < s.view.columns; j++)
                assert_true(entry(&theirs, i, j) == s.entries[i * s.view.columns + j]);
        cholmod_free_dense(&dense, &common);
        remove(path);
    }
    cholmod_finish(&common);
}

static void expect_flaw(struct bench *bench, const hpc_matrix *a, const char *cause)
{
    assert_int_equal(hpc_io_write_matrix(path_of(bench, "a.mtx"), a, &bench->log), HPC_BAD_INPUT);
    expect_within(bench->log.error, cause);
    assert_int_equal(count_files(bench->folder), 0);
}

static void test_an_unsound_view_is_refused(void **state)
{
    int32_t starts[] = {0, 1, 2}, indices[] = {1, 2};
    double values[] = {1, NAN};
    hpc_matrix a = {
        .rows = 2, .columns = 2, .starts = starts, .indices = indices, .values = values};
    expect_flaw(*state, &a, "size field");
    a.size = sizeof a;
    expect_flaw(*state, &a, "out of range");
    indices[1] = 1;
    expect_flaw(*state, &a, "not finite");
    a.part = HPC_LOWER;
    expect_flaw(*state, &a, "outside its triangle");
    starts[1] = 3;
    expect_flaw(*state, &a, "starts decrease");
    a.layout = HPC_ROW_MAJOR;
    a.leading_dimension = 1;
    expect_flaw(*state, &a, "leading dimension");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_view_in_every_format),
        cmocka_unit_test(test_cholmod_reads_ours_exactly),
        cmocka_unit_test(test_an_unsound_view_is_refused),
    };
    return cmocka_run_group_tests(tests, set_up_bench, tear_down_bench);
}
