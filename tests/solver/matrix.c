#include "matrix.h"

#include "support/arena.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static struct arena pool;
static uint64_t random_state;

void *take(size_t count, size_t size)
{
    void *memory = hpc_take(&pool, count, size);
    if (!memory) abort();
    return memory;
}

int release_all(void **state)
{
    (void)state;
    hpc_release(&pool);
    return 0;
}

void seed_random(uint64_t seed) { random_state = seed * 0xd1342543de82ef95U; }

/* SplitMix64, so that neighbouring seeds give unrelated streams. */
double uniform(double low, double high)
{
    uint64_t x = random_state += 0x9e3779b97f4a7c15U;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return low + (high - low) * (double)((x ^ x >> 31) >> 11) * 0x1p-53;
}

int pick(int count) { return (int)uniform(0, count); }

number random_number(bool is_complex)
{
    const double re = uniform(-1, 1);
    return is_complex ? re + I * uniform(-1, 1) : re;
}

struct matrix zero_matrix(int rows, int columns)
{
    return (struct matrix){.rows = rows, .columns = columns};
}

void add_entry(struct matrix *a, int row, int column, number value)
{
    if (a->count == a->capacity) {
        a->capacity = 4 * a->capacity + 64;
        struct entry *grown = take(a->capacity, sizeof *grown);
        if (a->count) memcpy(grown, a->entries, a->count * sizeof *grown);
        a->entries = grown;
    }
    a->entries[a->count++] = (struct entry){row, column, value};
}

void add_pair(struct matrix *a, int row, int column, number value)
{
    add_entry(a, row, column, row == column ? creal(value) : value);
    if (row != column) add_entry(a, column, row, conj(value));
}

struct matrix scaled(struct matrix a, double factor)
{
    struct matrix b = zero_matrix(a.rows, a.columns);
    for (int k = 0; k < a.count; k++)
        add_entry(&b, a.entries[k].row, a.entries[k].column, factor * a.entries[k].value);
    return b;
}

bool has_imaginary_part(struct matrix a)
{
    for (int k = 0; k < a.count; k++)
        if (cimag(a.entries[k].value) != 0) return true;
    return false;
}

number *as_array(struct matrix a)
{
    number *values = take((size_t)a.rows * (a.columns + 1), sizeof *values);
    for (int k = 0; k < a.count; k++)
        values[a.entries[k].column * a.rows + a.entries[k].row] += a.entries[k].value;
    return values;
}

struct matrix from_array(int rows, int columns, const number *values)
{
    struct matrix a = zero_matrix(rows, columns);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows; i++)
            if (values[j * rows + i] != 0) add_entry(&a, i, j, values[j * rows + i]);
    return a;
}

void add_product(struct matrix a, bool adjoint, const number *x, number *y)
{
    for (int k = 0; k < a.count; k++) {
        const struct entry *e = &a.entries[k];
        if (adjoint)
            y[e->column] += conj(e->value) * x[e->row];
        else
            y[e->row] += e->value * x[e->column];
    }
}

void add_absolute_product(struct matrix a, bool adjoint, const double *x, double *y)
{
    for (int k = 0; k < a.count; k++) {
        const struct entry *e = &a.entries[k];
        const double re = creal(e->value), im = cimag(e->value);
        y[adjoint ? e->column : e->row] +=
            sqrt(re * re + im * im) * x[adjoint ? e->row : e->column];
    }
}

static bool in_part(hpc_part part, int row, int column)
{
    return part == HPC_FULL || (part == HPC_LOWER ? row >= column : row <= column);
}

static void put(const hpc_matrix *m, double *values, int64_t at, number value)
{
    values[m->is_complex ? 2 * at : at] = creal(value);
    if (m->is_complex) values[2 * at + 1] = cimag(value);
}

static void store_dense(struct matrix a, bool padded, hpc_matrix *m)
{
    const bool by_rows = m->layout == HPC_ROW_MAJOR;
    const int stride = (by_rows ? a.columns : a.rows) + (padded ? 3 : 0);
    const size_t count = (size_t)2 * stride * (by_rows ? a.rows : a.columns);
    const number *array = as_array(a);
    double *values = take(count, sizeof *values);
    for (size_t k = 0; k < count; k++) values[k] = NAN;
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            if (in_part(m->part, i, j))
                put(m, values, by_rows ? i * stride + j : j * stride + i, array[j * a.rows + i]);
    m->values = values, m->leading_dimension = padded ? stride : 0;
}

static void store_compressed(struct matrix a, bool wide, hpc_matrix *m)
{
    const bool by_rows = m->layout == HPC_CSR;
    const int lines = by_rows ? a.rows : a.columns;
    int32_t *starts = take(lines + 2, sizeof *starts), *indices = take(a.count, sizeof *indices);
    int64_t *starts64 = take(lines + 1, sizeof *starts64);
    double *values = take(a.count, sizeof(number));
    for (int k = 0; k < a.count; k++) {
        const struct entry e = a.entries[k];
        starts[(by_rows ? e.row : e.column) + 2] += in_part(m->part, e.row, e.column);
    }
    for (int i = 0; i < lines; i++) starts[i + 2] += starts[i + 1];
    for (int k = 0; k < a.count; k++) {
        const struct entry e = a.entries[k];
        if (!in_part(m->part, e.row, e.column)) continue;
        const int at = starts[(by_rows ? e.row : e.column) + 1]++;
        indices[at] = (by_rows ? e.column : e.row) + m->base;
        put(m, values, at, e.value);
    }
    for (int i = 0; i <= lines; i++) starts64[i] = starts[i] += m->base;
    m->starts = wide ? NULL : starts, m->starts64 = wide ? starts64 : NULL;
    m->indices = indices, m->values = values;
}

const hpc_matrix *stored_as(struct matrix a, struct storage_form form)
{
    hpc_matrix *m = take(1, sizeof *m);
    *m = (hpc_matrix){.size = sizeof *m,
                      .rows = a.rows,
                      .columns = a.columns,
                      .layout = form.layout,
                      .part = form.part,
                      .is_complex = has_imaginary_part(a),
                      .base = form.base};
    if (form.layout == HPC_CSR || form.layout == HPC_CSC)
        store_compressed(a, form.wide, m);
    else
        store_dense(a, form.wide, m);
    return m;
}

const hpc_matrix *view(struct matrix a)
{
    return a.rows ? stored_as(a, (struct storage_form){.layout = HPC_CSR}) : NULL;
}
