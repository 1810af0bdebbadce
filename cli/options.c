#include "options.h"

#include <math.h>
#include <omp.h>

hpc_options blank_options(void)
{
    hpc_options options;
    hpc_options_init(&options, sizeof options);
    options.eigenpairs = 0;
    options.tolerance = 0;
    options.threads = omp_get_max_threads();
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
