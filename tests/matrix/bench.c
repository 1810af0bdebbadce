#include "support.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void keep_warning(void *context, const char *message)
{
    struct bench *bench = context;
    size_t length = strlen(bench->warnings);
    snprintf(bench->warnings + length, sizeof bench->warnings - length, "%s\n", message);
}

int set_up_bench(void **state)
{
    static struct bench bench;
    const char *temporary = getenv("TMPDIR");
    snprintf(bench.folder, sizeof bench.folder, "%s/hybridpc-XXXXXX",
             temporary ? temporary : "/tmp");
    bench.reader = hpc_io_reader_create(2);
    bench.log = (hpc_io_log){.warn = keep_warning, .context = &bench};
    *state = &bench;
    return mkdtemp(bench.folder) && bench.reader ? 0 : -1;
}

static int remove_one(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file, (void)kind, (void)place;
    return remove(path);
}

int tear_down_bench(void **state)
{
    struct bench *bench = *state;
    hpc_io_reader_destroy(bench->reader);
    return nftw(bench->folder, remove_one, 4, FTW_DEPTH | FTW_PHYS);
}

const char *path_of(struct bench *bench, const char *name)
{
    snprintf(bench->path, sizeof bench->path, "%s/%s", bench->folder, name);
    return bench->path;
}

const char *save(struct bench *bench, const void *bytes, size_t length)
{
    remove(path_of(bench, "saved")); /* overwriting makes some file systems wait for the disk */
    FILE *file = fopen(bench->path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
    return bench->path;
}

size_t load(const char *path, void *bytes, size_t capacity)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t length = fread(bytes, 1, capacity, file);
    fclose(file);
    assert_true(length < capacity);
    return length;
}

int count_files(const char *folder)
{
    int count = -2; /* . and .. */
    DIR *listing = opendir(folder);
    while (listing && readdir(listing)) count++;
    if (listing) closedir(listing);
    return count;
}

hpc_status read_path(struct bench *bench, const char *path, hpc_io_role role)
{
    bench->warnings[0] = bench->log.error[0] = '\0';
    hpc_status status = hpc_io_read_matrix(bench->reader, path, role, &bench->matrix, &bench->log);
    if (status != HPC_OK) expect_within(bench->log.error, path);
    return status;
}

hpc_status read_text(struct bench *bench, const char *text, hpc_io_role role)
{
    return read_path(bench, save(bench, text, strlen(text)), role);
}

static double complex value_at(const hpc_matrix *a, int64_t k)
{
    return a->is_complex ? ((const double complex *)a->values)[k] : ((const double *)a->values)[k];
}

double complex entry(const hpc_matrix *a, int row, int column)
{
    if (a->layout == HPC_COLUMN_MAJOR) return value_at(a, row + (int64_t)column * a->rows);
    if (a->part == HPC_LOWER && row < column) return conj(entry(a, column, row));
    for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
        assert_true(k == a->starts[row] || a->indices[k] > a->indices[k - 1]);
        if (a->indices[k] == column) return value_at(a, k);
    }
    return 0;
}

void expect_entries(const struct bench *bench, int rows, int columns, const double complex *entries,
                    const char *what)
{
    const hpc_matrix *a = bench->matrix;
    if (!a || a->rows != rows || a->columns != columns) {
        fail_msg("%s\ngave no %d by %d matrix: %s", what, rows, columns, bench->log.error);
        return;
    }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            if (entry(a, i, j) != entries[i * columns + j])
                fail_msg("%s\ngave %.17g%+.17gi at (%d, %d)", what, creal(entry(a, i, j)),
                         cimag(entry(a, i, j)), i + 1, j + 1);
}

void expect_within(const char *message, const char *fragment)
{
    if (!strstr(message, fragment)) fail_msg("\"%s\" lacks \"%s\"", message, fragment);
}
