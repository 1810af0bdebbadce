/* Built for the processor at hand, so that the loops use its widest vectors. */
#include "machine.h"

#include <omp.h>
#include <stdlib.h>

#include "harness.h"

#if defined __AVX512F__
enum { LANES = 8 };
#elif defined __AVX__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

typedef double vector __attribute__((vector_size(LANES * sizeof(double))));

enum {
    CHAINS = 12, /* independent sums: enough to hide an FMA's latency, few enough for registers */
    ROUNDS = 1 << 21,
    STREAMS = 4, /* read side by side, as one does not keep the prefetchers busy */
    STREAM_LENGTH = (256 << 20) / sizeof(vector) /* far beyond any cache */
};

static volatile double unknown = 0.5; /* keeps the compiler from working the loops out */

static void multiply_and_add(void *unused)
{
    (void)unused;
    double total = 0;
#pragma omp parallel reduction(+ : total)
    {
        const vector x = (vector){0} + unknown;
        vector chain[CHAINS];
        for (int c = 0; c < CHAINS; c++) chain[c] = x + (double)c;
        for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
            for (int c = 0; c < CHAINS; c++) chain[c] = chain[c] * x + x;
        }
        for (int c = 1; c < CHAINS; c++) chain[0] += chain[c];
        for (int lane = 0; lane < LANES; lane++) total += chain[0][lane];
    }
    require(total > 0, "the arithmetic loop gave a wrong sum");
}

static void read_memory(void *context)
{
    const vector *memory = context;
    double total = 0;
#pragma omp parallel reduction(+ : total)
    {
        vector sum = {0};
#pragma omp for schedule(static)
        for (size_t i = 0; i < STREAM_LENGTH; i++) {
            vector across = memory[i];
#pragma GCC unroll 4
            for (size_t s = 1; s < STREAMS; s++) across += memory[s * STREAM_LENGTH + i];
            sum += across;
        }
        for (int lane = 0; lane < LANES; lane++) total += sum[lane];
    }
    require(total == (double)STREAMS * STREAM_LENGTH * LANES, "the memory loop gave a wrong sum");
}

struct machine measure_machine(void)
{
    const size_t bytes = sizeof(vector) * STREAMS * STREAM_LENGTH;
    vector *memory = aligned_alloc(sizeof(vector), bytes);
    require(memory != NULL, "out of memory");
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < STREAM_LENGTH; i++)
        for (size_t s = 0; s < STREAMS; s++) memory[s * STREAM_LENGTH + i] = (vector){0} + 1.0;
    const double flops = 2.0 * LANES * CHAINS * ROUNDS * omp_get_max_threads();
    const struct machine machine = {flops / median_seconds(multiply_and_add, NULL, NULL),
                                    (double)bytes / median_seconds(read_memory, NULL, memory)};
    free(memory);
    return machine;
}
