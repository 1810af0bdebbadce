/* kernels RUN.json [K [STEP]]: times the solver's hot operations on H_loc - shift S, with the shift
 * just below its spectrum, against CHOLMOD and against the machine's limits. Prints Markdown.
 * By default it takes the first step of the first and of the last k-point. */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/solver.h"
#include "harness.h"
#include "hybridpc_io.h"
#include "machine.h"
#include "operations.h"

static void print_row(const char *name, struct timing t, const struct timing *rival,
                      struct machine machine)
{
    const double computing = t.flops / (t.is_single ? 2 * machine.flops : machine.flops);
    const double moving = t.bytes / machine.bytes;
    printf("| %s | %.2f | %.1f | %.1f | %.0f%% of %s |", name, 1e3 * t.seconds,
           1e-9 * t.flops / t.seconds, 1e-9 * t.bytes / t.seconds,
           100 * fmax(computing, moving) / t.seconds, computing > moving ? "arithmetic" : "memory");
    if (rival) printf(" %.2f", rival->seconds / t.seconds);
    printf(" |\n");
}

static void print_table(const struct our_timings *ours, const struct rival_timings *rival,
                        struct machine machine)
{
    printf("| Operation | ms | Gflop/s | GB/s | Share of the limit | Times CHOLMOD's speed |\n"
           "| --- | ---: | ---: | ---: | --- | ---: |\n");
    print_row("LDL^H, kept in single", ours->factor_single, &rival->factor, machine);
    print_row("LDL^H, kept in double", ours->factor_double, &rival->factor, machine);
    print_row("CHOLMOD's Cholesky", rival->factor, NULL, machine);
    print_row("Solve in single", ours->solve_single, &rival->solve, machine);
    print_row("Solve in double", ours->solve_double, &rival->solve, machine);
    print_row("`cholmod_solve`", rival->solve, NULL, machine);
    print_row("Sparse product H_loc X", ours->sparse_product, NULL, machine);
    print_row("Gram product V^H X", ours->gram_product, NULL, machine);
    print_row("Update X - V C", ours->update, NULL, machine);
    printf("\n");
}

/* NULL if the run has no such matrix. */
static const hpc_matrix *read_operand(hpc_io_reader *reader, const hpc_io_run *run,
                                      hpc_operand operand, int k, int step)
{
    char path[HPC_IO_PATH_SIZE];
    const hpc_matrix *matrix = NULL;
    hpc_io_log log = {0};
    require(reader != NULL, "out of memory");
    if (*hpc_io_run_path(run, operand, k, step, path))
        require(hpc_io_read_matrix(reader, path, HPC_IO_HERMITIAN, &matrix, &log) == HPC_OK,
                log.error);
    return matrix;
}

/* A solve finds the bottom of the spectrum, and leaves the matrices laid out for the kernels. */
static hpc_solver *solve_without_projectors(const hpc_matrix *H_loc, const hpc_matrix *S,
                                            int eigenpairs)
{
    hpc_options options;
    hpc_options_init(&options, sizeof options);
    options.eigenpairs = eigenpairs, options.method = HPC_METHOD_HYBRID, options.tolerance = 1e-3;
    hpc_solver *solver = NULL;
    hpc_status status = hpc_create(&options, &solver);
    if (status == HPC_OK) status = hpc_set_overlap(solver, S);
    if (status == HPC_OK) status = hpc_solve(solver, H_loc);
    require(status == HPC_OK, hpc_error_message(solver));
    return solver;
}

static void time_problem(const hpc_io_run *run, int k, int step, struct machine machine)
{
    hpc_io_problem problem = {.size = sizeof problem};
    hpc_io_describe_problem(run, k, step, &problem);
    hpc_io_reader *readers[] = {hpc_io_reader_create(0), hpc_io_reader_create(0)};
    const hpc_matrix *H_loc = read_operand(readers[0], run, HPC_OPERAND_H, k, step);
    const hpc_matrix *S = read_operand(readers[1], run, HPC_OPERAND_S, k, step);
    hpc_solver *solver = solve_without_projectors(H_loc, S, problem.eigenpairs);
    const double *values = hpc_eigenvalues(solver);
    const double shift =
        values[0] - 0.1 * fmax(fabs(values[0]), fabs(values[problem.eigenpairs - 1]));

    const hpc_report report = solver->ctx.report;
    printf("k-point %d, step %d: n = %d, %s, %s kernels.\n\n", k, step, report.n,
           report.is_complex ? "complex" : "real", report.kernels);
    const struct our_timings ours =
        (report.is_complex ? hpc_time_operations_z : hpc_time_operations_d)(solver->engine, shift);
    hpc_destroy(solver);
    const struct rival_timings rival = time_cholmod(H_loc, S, shift);
    print_table(&ours, &rival, machine);
    hpc_io_reader_destroy(readers[0]);
    hpc_io_reader_destroy(readers[1]);
}

static int number_up_to(const char *text, int last, const char *complaint)
{
    char *end;
    const long number = strtol(text, &end, 10);
    require(!*end && number >= 1 && number <= last, complaint);
    return (int)number;
}

int main(int argc, char **argv)
{
    require(argc >= 2 && argc <= 4, "usage: kernels RUN.json [K [STEP]]");
    hpc_io_run *run;
    hpc_io_log log = {0};
    require(hpc_io_read_run(argv[1], &run, &log) == HPC_OK, log.error);
    hpc_io_run_info info = {.size = sizeof info};
    hpc_io_describe_run(run, &info);
    const int k = argc > 2 ? number_up_to(argv[2], info.kpoints, "the run has no such k-point") : 1;
    const int step = argc > 3 ? number_up_to(argv[3], info.steps, "the run has no such step") : 1;

    const struct machine machine = measure_machine();
    printf("%s. X has %d columns and V has %d. Limits on %d threads: %.0f Gflop/s in double, "
           "%.1f GB/s.\n\n",
           *info.name ? info.name : argv[1], BLOCK_COLUMNS, BASIS_COLUMNS, omp_get_max_threads(),
           1e-9 * machine.flops, 1e-9 * machine.bytes);
    time_problem(run, k, step, machine);
    if (argc == 2 && info.kpoints > 1) time_problem(run, info.kpoints, step, machine);
    hpc_io_run_destroy(run);
    return 0;
}
