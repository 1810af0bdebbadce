/* Files of many blocks, on several threads, packed or through a pipe. */
#include "common/output.h"
#include "common/text.h"
#include "matrix/lines.h"
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ORDER = 400, ENTRIES = ORDER * (ORDER + 1) / 2, HEADER_LINES = 2 };

static char text[64 * ENTRIES];
static double values[ENTRIES];

/* A full lower triangle with numbers of many shapes, and strtod's values for them. */
static size_t make_text(int declared)
{
    uint64_t seed = 3;
    char *end =
        text + sprintf(text, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n", ORDER,
                       ORDER, declared);
    for (int i = 1, k = 0; i <= ORDER; i++)
        for (int j = 1; j <= i; j++, k++) {
            double value = random_double(&seed);
            int exponent;
            if (k % 5) value = ldexp(frexp(value, &exponent), (int)(random_bits(&seed) % 80) - 60);
            char *number = end += sprintf(end, i % 7 ? "%d %d " : "%9d\t%9d  ", i, j);
            end += k % 2 ? sprintf(end, "%.16e\n", value)
                         : sprintf(end, k % 4 ? "%.*E\n" : "%.*g\n", 1 + k % 23, value);
            values[k] = strtod(number, NULL);
        }
    return (size_t)(end - text);
}

static const char *save_as(struct bench *bench, const char *name, const char *bytes, size_t length)
{
    struct hpc_io_output *output;
    assert_int_equal(hpc_io_output_open(path_of(bench, name), NULL, &output), HPC_OK);
    hpc_io_output_write(output, bytes, length);
    assert_int_equal(hpc_io_output_commit(output), HPC_OK);
    return bench->path;
}

static void test_threads_and_packing_change_no_bit(void **state)
{
    static const char *const names[] = {"plain", "plain", "plain", "packed.gz", "packed.zst"};
    struct bench *bench = *state;
    size_t length = make_text(ENTRIES);
    assert_true(length > 8 * (size_t)BLOCK_BYTES);
    for (size_t i = 0; i < COUNT(names); i++) {
        hpc_io_reader *reader = hpc_io_reader_create(1 + (int)i % 3);
        const hpc_matrix *a;
        const char *path = save_as(bench, names[i], text, length);
        assert_int_equal(hpc_io_read_matrix(reader, path, HPC_IO_HERMITIAN, &a, NULL), HPC_OK);
        for (int row = 0, k = 0; row < ORDER; row++) {
            assert_int_equal(a->starts[row], k);
            for (int column = 0; column <= row; column++) assert_int_equal(a->indices[k++], column);
        }
        assert_memory_equal(a->values, values, sizeof values);
        hpc_io_reader_destroy(reader);
    }
}

static void expect_refusal_at(struct bench *bench, size_t length, int line, const char *cause)
{
    char expected[100];
    snprintf(expected, sizeof expected, "line %d: %s", line, cause);
    assert_int_equal(read_path(bench, save(bench, text, length), HPC_IO_HERMITIAN), HPC_BAD_INPUT);
    expect_within(bench->log.error, expected);
}

static void test_the_first_fault_is_found_in_any_block(void **state)
{
    expect_refusal_at(*state, make_text(50000), HEADER_LINES + 50001, "more entries");
    size_t length = make_text(ENTRIES);
    for (size_t at = length - 100; at > BLOCK_BYTES; at -= BLOCK_BYTES) {
        int line = 1;
        for (size_t i = 0; i < at; i++) line += text[i] == '\n';
        text[at] = '\0';
        expect_refusal_at(*state, length, line, "a NUL byte");
    }
}

static void test_an_archive_read_in_pieces(void **state)
{
    struct bench *bench = *state;
    assert_int_equal(read_path(bench, save(bench, text, make_text(ENTRIES)), HPC_IO_HERMITIAN),
                     HPC_OK);
    assert_int_equal(hpc_io_write_matrix(path_of(bench, "a.npz"), bench->matrix, NULL), HPC_OK);
    size_t length = load(bench->path, text, sizeof text), first = 0;
    while (first < length && memcmp(text + first, (const char *)values, 4 * sizeof *values) != 0)
        first++;
    assert_true(first < length);
    char *late = text + first + 70000 * sizeof *values;

    hpc_io_reader *reader = hpc_io_reader_create(2);
    const hpc_matrix *a;
    assert_int_equal(hpc_io_read_matrix(reader, bench->path, HPC_IO_HERMITIAN, &a, NULL), HPC_OK);
    assert_memory_equal(a->values, values, sizeof values);
    const double damage[] = {-values[70000], NAN};
    const char *const causes[] = {"corrupt", "value 70001 of data.npy is not a finite number"};
    for (size_t i = 0; i < COUNT(damage); i++) {
        memcpy(late, &damage[i], sizeof *damage);
        assert_int_equal(hpc_io_read_matrix(reader, save(bench, text, length), HPC_IO_HERMITIAN, &a,
                                            &bench->log),
                         HPC_BAD_INPUT);
        expect_within(bench->log.error, causes[i]);
    }
    hpc_io_reader_destroy(reader);
}

static void test_a_line_has_a_limit(void **state)
{
    for (int line = 2; line <= 4; line += 2) {
        char *end = stpcpy(text, line == 2 ? "%\n" : "1 1 2\n1 1 1\n\n");
        memset(end, ' ', BLOCK_BYTES);
        end = stpcpy(end + BLOCK_BYTES, "1 1 1\n");
        expect_refusal_at(*state, (size_t)(end - text), line, "longer than the limit");
    }
}

static void test_packed_files_in_parts_cut_and_damaged(void **state)
{
    struct bench *bench = *state;
    for (int zstd = 0; zstd < 2; zstd++) {
        const char *name = zstd ? "part.zst" : "part.gz";
        unsigned char packed[200];
        size_t length = load(save_as(bench, name, "1 1 1\n1 ", 8), packed, 100);
        length += load(save_as(bench, name, "1 2.5\n", 6), packed + length, 100);
        read_path(bench, save(bench, packed, length), HPC_IO_HERMITIAN);
        expect_entries(bench, 1, 1, (double complex[]){2.5}, name);
        for (size_t cut = 0; cut < length; cut++)
            assert_int_equal(read_path(bench, save(bench, packed, cut), HPC_IO_HERMITIAN),
                             HPC_BAD_INPUT);
        expect_within(bench->log.error, "truncated");
        packed[length - 6] ^= 1;
        assert_int_equal(read_path(bench, save(bench, packed, length), HPC_IO_HERMITIAN),
                         HPC_BAD_INPUT);
        expect_within(bench->log.error, "corrupt");
    }
}

static void test_a_pipe(void **state)
{
    static const char *const files[] = {SEEDS "market/real", SEEDS "npz/csc.npz"};
    struct bench *bench = *state;
    for (size_t i = 0; i < COUNT(files); i++) {
        int ends[2];
        char path[32];
        size_t length = load(files[i], text, 4096);
        assert_int_equal(pipe(ends), 0);
        assert_int_equal(write(ends[1], text, length), length);
        close(ends[1]);
        snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
        assert_int_equal(read_path(bench, path, HPC_IO_HERMITIAN), HPC_OK);
        assert_true(entry(bench->matrix, 1, 1) == (i ? 3 : 2));
        close(ends[0]);
    }
}

static void test_loading_whole_text(void **state)
{
    struct bench *bench = *state;
    const char utf16[] = "\xFF\xFE"
                         "a\0\xE9\0\x35\xD8\x00\xDC";
    const char *path = save_as(bench, "text.gz", utf16, sizeof utf16 - 1);
    char *loaded;
    size_t length;
    assert_int_equal(hpc_io_load_text(path, 10, &loaded, &length, NULL), HPC_OK);
    assert_string_equal(loaded, "a\xC3\xA9\xF0\x9D\x90\x80");
    assert_int_equal(length, 7);
    free(loaded);
    assert_int_equal(hpc_io_load_text(path, 9, &loaded, &length, &bench->log), HPC_BAD_INPUT);
    expect_within(bench->log.error, "limit of 9 bytes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_threads_and_packing_change_no_bit),
        cmocka_unit_test(test_the_first_fault_is_found_in_any_block),
        cmocka_unit_test(test_an_archive_read_in_pieces),
        cmocka_unit_test(test_a_line_has_a_limit),
        cmocka_unit_test(test_packed_files_in_parts_cut_and_damaged),
        cmocka_unit_test(test_a_pipe),
        cmocka_unit_test(test_loading_whole_text),
    };
    return cmocka_run_group_tests(tests, set_up_bench, tear_down_bench);
}
