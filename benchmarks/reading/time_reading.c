/* time_reading THREADS FILE...: reads Hermitian matrices in turn, as a replay does.
 * Prints the seconds spent reading, and the sum of the bits of all values. */
#include "hybridpc_io.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* One value that is rounded wrongly changes this. */
static uint64_t sum_of_bits(const hpc_matrix *a)
{
    int64_t count = a->starts ? a->starts[a->rows] : a->starts64[a->rows];
    uint64_t sum = 0, bits;
    for (int64_t k = 0; k < count * (a->is_complex ? 2 : 1); k++) {
        memcpy(&bits, (const double *)a->values + k, sizeof bits);
        sum += bits;
    }
    return sum;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fprintf(stderr, "usage: time_reading THREADS FILE...\n");
        return 2;
    }
    hpc_io_reader *reader = hpc_io_reader_create((int)strtol(argv[1], NULL, 10));
    hpc_io_log log = {0};
    hpc_status status = HPC_OK;
    double seconds = 0;
    uint64_t sum = 0;
    for (int i = 2; i < argc && status == HPC_OK; i++) {
        const hpc_matrix *matrix;
        double start = now();
        status = hpc_io_read_matrix(reader, argv[i], HPC_IO_HERMITIAN, &matrix, &log);
        seconds += now() - start;
        if (status == HPC_OK) sum += sum_of_bits(matrix);
    }
    hpc_io_reader_destroy(reader);
    if (status == HPC_OK)
        printf("%.6f %" PRIu64 "\n", seconds, sum);
    else
        fprintf(stderr, "%s\n", log.error);
    return (int)status;
}
