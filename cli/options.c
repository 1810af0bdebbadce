#include "options.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

/* A launcher may bind many ranks to one socket, and OpenMP would give each all of its cores. */
static int default_threads(int processes)
{
    int threads = omp_get_max_threads();
    if (processes == 1 || getenv("OMP_NUM_THREADS")) return threads;
    long share = sysconf(_SC_NPROCESSORS_ONLN) / processes;
    return share < 1 ? 1 : share < threads ? (int)share : threads;
}

hpc_options blank_options(int processes)
{
    hpc_options options;
    hpc_options_init(&options, sizeof options);
    options.eigenpairs = 0;
    options.tolerance = 0;
    options.threads = default_threads(processes);
    return options;
}

hpc_options problem_options(const hpc_options *given, const hpc_io_run *run, int k, int step)
{
    hpc_io_problem problem = {.size = sizeof problem};
    hpc_io_describe_problem(run, k, step, &problem);
    hpc_options options = *given;
    if (options.eigenpairs == 0) options.eigenpairs = problem.eigenpairs;
    if (options.tolerance == 0) options.tolerance = problem.tolerance;
    if (options.extra_vectors < 0) options.extra_vectors = problem.extra_vectors;
    if (isnan(options.shift)) options.shift = problem.shift;
    return options;
}
