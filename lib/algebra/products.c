/* Products of blocks, cut so that what the kernel reads again stays in the second-level cache.
 * Each entry is summed by one thread in one order, whatever the number of threads. */
#include "algebra/block.h"

#include <omp.h>
#include <string.h>

enum { ROW_CHUNK = 96, DEPTH_CHUNK = 192 / PARTS, WIDTH_CHUNK = 96, GRAM_BAND = 12 / PARTS };

/* The length of equal pieces of at most `limit`, rounded up to a multiple of `unit`. */
static int piece_of(int length, int limit, int unit)
{
    int pieces = imax(1, (length + limit - 1) / limit);
    return imax(1, ((length + pieces - 1) / pieces + unit - 1) / unit) * unit;
}

static void multiply_rows(const struct context *ctx, struct block c, enum product_mode mode,
                          struct block a, struct block b)
{
    const int depth = piece_of(b.rows, DEPTH_CHUNK * 3 / 2, 1),
              width = piece_of(c.columns, WIDTH_CHUNK, 8);
    for (int k = 0; k == 0 || k < b.rows; k += depth)
        for (int j = 0; j < c.columns; j += width)
            multiply(ctx,
                     &(struct product){.rows = c.rows,
                                       .depth = imin(depth, b.rows - k),
                                       .width = imin(width, c.columns - j),
                                       .mode = k > 0 && mode == PRODUCT_SET ? PRODUCT_ADD : mode,
                                       .a = a.at + k,
                                       .a_row = a.ld,
                                       .a_step = 1,
                                       .b = row_of(b, k) + j,
                                       .ldb = b.ld,
                                       .c = c.at + j,
                                       .ldc = c.ld});
}

static int threads_for_product(const struct context *ctx, int rows, int depth, int width)
{
    return hpc_threads_for(ctx, (double)rows * depth * width);
}

void block_multiply(const struct context *ctx, struct block c, enum product_mode mode,
                    struct block a, struct block b)
{
    const int threads = threads_for_product(ctx, c.rows, b.rows, c.columns);
    const int chunk = piece_of(c.rows / threads, ROW_CHUNK, 12);
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int i = 0; i < c.rows; i += chunk) {
        int rows = imin(chunk, c.rows - i);
        multiply_rows(ctx, rows_of(c, i, rows), mode, rows_of(a, i, rows), b);
    }
}

hpc_status block_rotate(struct context *ctx, struct block a, struct block b)
{
    const int threads = threads_for_product(ctx, a.rows, b.rows, b.columns), chunk = ROW_CHUNK / 2;
    struct arena scratch = {0};
    struct block buffers = block_take(&scratch, threads * chunk, b.columns);
    if (scratch.failed) return hpc_no_memory(ctx);
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int i = 0; i < a.rows; i += chunk) {
        struct block buffer =
            rows_of(buffers, omp_get_thread_num() * chunk, imin(chunk, a.rows - i));
        multiply_rows(ctx, buffer, PRODUCT_SET, rows_of(a, i, buffer.rows), b);
        for (int r = 0; r < buffer.rows; r++)
            memcpy(row_of(a, i + r), row_of(buffer, r), b.columns * sizeof(scalar));
    }
    hpc_release(&scratch);
    return HPC_OK;
}

/* One chunk of the depth, for the bands of C that belong to `thread`. */
static void add_gram_chunk(const struct context *ctx, struct block c, enum product_mode mode,
                           struct block a, struct block b, bool lower, int thread, int threads)
{
    const int chunk = piece_of(c.columns, 2 * WIDTH_CHUNK, 8);
    for (int j = 0; j < c.columns; j += chunk) {
        for (int i = thread * GRAM_BAND; i < c.rows; i += threads * GRAM_BAND) {
            int rows = imin(GRAM_BAND, c.rows - i),
                end = lower ? c.columns - c.rows + i + rows : c.columns;
            if (end <= j) continue;
            multiply(ctx, &(struct product){.rows = rows,
                                            .depth = a.rows,
                                            .width = imin(chunk, end - j),
                                            .mode = mode,
                                            .a = a.at + i,
                                            .a_row = 1,
                                            .a_step = a.ld,
                                            .conjugate = true,
                                            .b = b.at + j,
                                            .ldb = b.ld,
                                            .c = row_of(c, i) + j,
                                            .ldc = c.ld});
        }
    }
}

static void gram(const struct context *ctx, struct block c, struct block a, struct block b,
                 bool lower)
{
#pragma omp parallel num_threads(threads_for_product(ctx, c.rows, a.rows, c.columns))
    for (int k = 0; k == 0 || k < a.rows; k += DEPTH_CHUNK) {
        int depth = imin(DEPTH_CHUNK, a.rows - k);
        add_gram_chunk(ctx, c, k ? PRODUCT_ADD : PRODUCT_SET, rows_of(a, k, depth),
                       rows_of(b, k, depth), lower, omp_get_thread_num(), omp_get_num_threads());
    }
}

void block_gram(const struct context *ctx, struct block c, struct block a, struct block b)
{
    gram(ctx, c, a, b, false);
}

void block_gram_lower(const struct context *ctx, struct block c, struct block a, struct block b)
{
    gram(ctx, c, a, b, true);
}
