/* Every build of the kernel against a plain loop. The entries are small integers, so that every
 * order of summation gives the same bits, in single precision too. */
#include "kernels/kernels.h"

#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { SPARE_ROWS = 3, MAX_SIDE = 160 };

struct type {
    bool is_complex, is_single;
};

static uint64_t random_state;

static int pick(int count)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (int)((random_state >> 33) % count);
}

static size_t bytes_of(struct type t, size_t count)
{
    return count * (t.is_complex ? 2 : 1) * (t.is_single ? sizeof(float) : sizeof(double));
}

static double complex get(struct type t, const void *array, ptrdiff_t k)
{
    if (t.is_complex)
        return t.is_single ? ((const float complex *)array)[k] : ((const double complex *)array)[k];
    return t.is_single ? ((const float *)array)[k] : ((const double *)array)[k];
}

static void set(struct type t, void *array, ptrdiff_t k, double complex value)
{
    if (t.is_complex && t.is_single) ((float complex *)array)[k] = value;
    if (t.is_complex && !t.is_single) ((double complex *)array)[k] = value;
    if (!t.is_complex && t.is_single) ((float *)array)[k] = creal(value);
    if (!t.is_complex && !t.is_single) ((double *)array)[k] = creal(value);
}

/* No longer than the kernel may read, so that AddressSanitizer sees any access beyond. */
static void *random_array(struct type t, size_t count, size_t slack)
{
    void *array = calloc(1, bytes_of(t, count) + (slack || count ? slack : 1));
    assert_non_null(array);
    for (size_t k = 0; k < count; k++) set(t, array, k, pick(15) - 7 + I * (pick(15) - 7));
    return array;
}

static const int *shuffled(int *rows, int count)
{
    for (int i = 0; i < count; i++) {
        const int j = pick(i + 1);
        rows[i] = j < i ? rows[j] : i, rows[j] = i;
    }
    return rows;
}

static void multiply_plainly(struct type t, const struct product *p, void *c)
{
    for (int i = 0; i < p->rows; i++) {
        for (int j = 0; j < p->width; j++) {
            double complex sum = 0;
            for (int k = 0; k < p->depth; k++) {
                const double complex a = get(t, p->a, i * p->a_row + k * p->a_step);
                sum += (p->conjugate ? conj(a) : a) *
                       get(t, p->b, (p->b_rows ? p->b_rows[k] : k) * p->ldb + j);
            }
            const ptrdiff_t at = (p->c_rows ? p->c_rows[i] : i) * p->ldc + j;
            if (p->mode != PRODUCT_SET) sum = get(t, c, at) + (p->mode == PRODUCT_ADD ? sum : -sum);
            set(t, c, at, sum);
        }
    }
}

static void *packed_copy(struct type t, const struct product *p, int strip)
{
    size_t columns = 0;
    while (columns < (size_t)p->width) columns += strip;
    void *packed = random_array(t, columns * p->depth, 0);
    for (int k = 0; k < p->depth; k++)
        for (int j = 0; j < p->width; j++)
            set(t, packed, packed_index(j, strip, p->depth) + k * strip,
                get(t, p->b, k * p->ldb + j));
    return packed;
}

/* All of C is compared, so the entries beside and between the product's must stay as they were. */
static void check_product(const struct kernels *table, struct type t, struct product p)
{
    int b_rows[MAX_SIDE + SPARE_ROWS], c_rows[MAX_SIDE + SPARE_ROWS];
    const bool transposed = pick(2);
    p.mode = pick(3), p.conjugate = pick(2);
    p.a_row = transposed ? 1 : p.depth + pick(3), p.a_step = transposed ? p.rows + pick(3) : 1;
    p.ldb = p.width + pick(3), p.ldc = p.width + pick(3);
    p.b_rows = pick(2) ? shuffled(b_rows, p.depth + SPARE_ROWS) : NULL;
    p.c_rows = pick(2) ? shuffled(c_rows, p.rows + SPARE_ROWS) : NULL;
    const size_t c_count = (p.rows + SPARE_ROWS) * p.ldc;
    void *a = random_array(t, transposed ? p.depth * p.a_step : p.rows * p.a_row, 0);
    void *b = random_array(t, (p.depth + (p.b_rows ? SPARE_ROWS : 0)) * p.ldb, table->vector_bytes);
    void *expected = random_array(t, c_count, 0);
    p.a = a, p.b = b, p.c = memcpy(random_array(t, c_count, 0), expected, bytes_of(t, c_count));
    multiply_plainly(t, &p, expected);
    const int strip = PACKED_VECTORS * table->vector_bytes / (int)bytes_of(t, 1);
    void *packed = !transposed && !p.b_rows && pick(3) ? packed_copy(t, &p, strip) : NULL;
    if (packed) p.b = packed, p.ldb = strip, p.b_packed = true;
    (t.is_single ? table->multiply_single : table->multiply_double)[t.is_complex](&p);
    size_t wrong = 0;
    for (size_t k = 0; k < c_count; k++) wrong += get(t, p.c, k) != get(t, expected, k);
    free(a), free(b), free(packed), free(p.c), free(expected);
    if (wrong)
        fail_msg("%s, complex %d, single %d: %zu wrong entries in %d by %d by %d, mode %d",
                 table->name, t.is_complex, t.is_single, wrong, p.rows, p.depth, p.width, p.mode);
}

static void check_every_build(int rows, int depth, int width)
{
    for (int index = 0; hpc_kernels_at(index); index++)
        for (int type = 0; type < 4; type++)
            check_product(hpc_kernels_at(index), (struct type){type & 1, type & 2},
                          (struct product){.rows = rows, .depth = depth, .width = width});
}

static void test_every_height_and_width_of_a_tile(void **state)
{
    (void)state;
    for (int rows = 1; rows <= 9; rows++)
        for (int width = 1; width <= 114; width++) check_every_build(rows, 1 + pick(5), width);
}

static void test_large_ragged_products(void **state)
{
    (void)state;
    for (int trial = 0; trial < 12; trial++) {
        const int rows = 10 + pick(50), depth = 1 + pick(MAX_SIDE);
        check_every_build(rows, depth, 1 + pick(MAX_SIDE));
    }
}

static void test_empty_products(void **state)
{
    (void)state;
    for (int size = 1; size < 40; size++) {
        check_every_build(0, size, size);
        check_every_build(size, 0, size);
        check_every_build(size, size, 0);
    }
}

static void test_the_portable_table_comes_last(void **state)
{
    (void)state;
    int count = 0;
    while (hpc_kernels_at(count)) count++;
    assert_string_equal(hpc_kernels_at(count - 1)->name, "portable");
    assert_null(hpc_kernels_at(-1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_every_height_and_width_of_a_tile),
                                       cmocka_unit_test(test_large_ragged_products),
                                       cmocka_unit_test(test_empty_products),
                                       cmocka_unit_test(test_the_portable_table_comes_last)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
