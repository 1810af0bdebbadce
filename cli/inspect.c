/* hybridpc inspect: what a matrix file or a run holds, and the memory that solving it takes. */
#include "arguments.h"
#include "commands.h"
#include "memory.h"
#include "options.h"
#include "plan.h"
#include "terminal.h"

#include <errno.h>
#include <omp.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "usage: hybridpc inspect FILE|RUN.json [OPTIONS]\n"
    "\n"
    "Describes a matrix file, or a run: its k-points, tolerances, matrices and missing files,\n"
    "and the memory that solving it would take. Solves nothing.\n"
    "\n"
    "  --all           read every file of the run, not only a sample\n"
    "for the memory, as with solve:\n"
    "  --eigenpairs M  with a matrix file, estimate a solve that has it as H_loc\n"
    "  --method NAME\n"
    "  --threads N\n"
    "  --memory SIZE\n"
    "\n"
    "exit status: 0 all is well, 2 a file is missing or unusable, 3 it would not fit in memory\n";

enum { SHOWN_ROWS = 20 };

struct inspection {
    hpc_options options;
    int64_t memory;
    bool all;
    hpc_io_reader *reader;
    hpc_io_run *run;
    hpc_io_run_info info;
    int files, faulty_files;
};

static void print_line(const char *label, const char *text)
{
    printf("%s", label);
    print_text(stdout, text);
    putchar('\n');
}

static void print_matrix(const hpc_io_reader *reader, const char *path)
{
    hpc_io_matrix_info m = {.size = sizeof m};
    hpc_io_describe_matrix(reader, &m);
    print_line("", path);
    printf("  %lld by %lld, %s %s, %lld stored entries\n  %s", (long long)m.rows,
           (long long)m.columns, m.field, m.symmetry, (long long)m.stored_entries, m.format);
    if (strcmp(m.compression, "none") != 0) printf(", %s", m.compression);
    if (m.file_bytes >= 0) printf(", %s", size_text(m.file_bytes).text);
    putchar('\n');
    for (const char *line = m.deviations; *line;) {
        char deviation[512];
        int length = (int)strcspn(line, "\n");
        snprintf(deviation, sizeof deviation, "%.*s", length, line);
        print_line("  deviation: ", deviation);
        line += length + (line[length] == '\n');
    }
}

static hpc_status print_memory(const struct inspection *in, hpc_io_log *log)
{
    struct workload workload = {.options = &in->options,
                                .kpoints = in->info.kpoints,
                                .first_k = 1,
                                .last_k = in->info.kpoints,
                                .first_step = 1,
                                .budget = in->memory ? in->memory : memory_allowed(),
                                .estimate = true};
    struct feeder feeder = {in->run, .threads = in->options.threads};
    struct plan plan;
    hpc_status status = make_plan(&workload, &feeder, &plan, log);
    feeder_free(&feeder);
    if (status != HPC_OK) return status;
    if (!in->memory) plan.peak_bytes += memory_kept_for_reuse(plan.peak_bytes);
    printf("\nmemory: about %s, for %d k-point%s at once on %d thread%s\n",
           size_text(plan.peak_bytes).text, plan.workers, plan.workers == 1 ? "" : "s",
           in->options.threads, in->options.threads == 1 ? "" : "s");
    return HPC_OK;
}

static void describe_run(struct inspection *in)
{
    in->info.size = sizeof in->info;
    hpc_io_describe_run(in->run, &in->info);
}

static hpc_status inspect_matrix(struct inspection *in, const char *path, hpc_io_log *log)
{
    const hpc_matrix *matrix;
    hpc_status status = hpc_io_read_matrix(in->reader, path, HPC_IO_GENERAL, &matrix, log);
    if (status != HPC_OK) return status;
    print_matrix(in->reader, path);
    if (matrix->rows == matrix->columns) {
        status = hpc_io_read_matrix(in->reader, path, HPC_IO_HERMITIAN, &matrix, log);
        if (status != HPC_OK && status != HPC_BAD_INPUT) return status;
        print_line(status == HPC_OK ? "  usable as H_loc, S or G" : "  usable as F only: ",
                   status == HPC_OK ? "" : log->error);
    }
    if (!in->options.eigenpairs) return HPC_OK;
    status = hpc_io_run_of_files(path, NULL, NULL, NULL, in->options.eigenpairs, &in->run, log);
    if (status != HPC_OK) return status;
    describe_run(in);
    return print_memory(in, log);
}

static void print_problems(const struct inspection *in)
{
    const hpc_io_run_info *info = &in->info;
    hpc_io_problem p = {.size = sizeof p};
    if (*info->name) print_line("name: ", info->name);
    printf("k-points: %d\nsteps: %d\n\n%6s %13s %13s %13s %13s %11s\n", info->kpoints, info->steps,
           "k", "kx", "ky", "kz", "weight", "eigenpairs");
    for (int k = 1; k <= info->kpoints && (in->all || k <= SHOWN_ROWS); k++) {
        hpc_io_describe_problem(in->run, k, 1, &p);
        printf("%6d %13.8g %13.8g %13.8g %13.8g %11d\n", k, p.k[0], p.k[1], p.k[2], p.weight,
               p.eigenpairs);
    }
    if (!in->all && info->kpoints > SHOWN_ROWS) printf("%6s\n", "...");
    printf("\ntolerances:");
    for (int step = 1; step <= info->steps && (in->all || step <= SHOWN_ROWS); step++) {
        hpc_io_describe_problem(in->run, 1, step, &p);
        printf("%s %.3g", step % 8 == 1 && step > 1 ? "\n           " : "", p.tolerance);
    }
    printf("%s\n\n", !in->all && info->steps > SHOWN_ROWS ? " ..." : "");
}

/* A file that the problem before shares has been looked at already. */
static bool is_repeated(const struct inspection *in, hpc_operand operand, int k, int step,
                        const char *path)
{
    char other[HPC_IO_PATH_SIZE];
    return (step > 1 && !strcmp(path, hpc_io_run_path(in->run, operand, k, step - 1, other))) ||
           (k > 1 && !strcmp(path, hpc_io_run_path(in->run, operand, k - 1, step, other)));
}

static hpc_status inspect_file(struct inspection *in, hpc_operand operand, int k, int step,
                               hpc_io_log *log)
{
    char path[HPC_IO_PATH_SIZE];
    if (!*hpc_io_run_path(in->run, operand, k, step, path)) return HPC_OK;
    if (is_repeated(in, operand, k, step, path)) return HPC_OK;
    in->files++;

    hpc_status status = HPC_OK;
    if (access(path, R_OK) != 0) {
        status =
            fail(log, HPC_BAD_INPUT, "%s: %s", path, errno == ENOENT ? "missing" : strerror(errno));
    } else if (in->all || (step == 1 && (k == 1 || k == in->info.kpoints))) {
        const hpc_matrix *matrix;
        hpc_io_role role = operand == HPC_OPERAND_F ? HPC_IO_GENERAL : HPC_IO_HERMITIAN;
        status = hpc_io_read_matrix(in->reader, path, role, &matrix, log);
        if (status == HPC_OK) print_matrix(in->reader, path);
    }
    if (status != HPC_BAD_INPUT) return status;
    if (++in->faulty_files <= SHOWN_ROWS || in->all) print_line("", log->error);
    return HPC_OK;
}

static hpc_status inspect_run(struct inspection *in, const char *path, hpc_io_log *log)
{
    hpc_status status = read_run(path, &in->run, log);
    if (status != HPC_OK) return status;
    describe_run(in);
    print_problems(in);
    for (int k = 1; k <= in->info.kpoints; k++)
        for (int step = 1; step <= in->info.steps; step++)
            for (hpc_operand o = HPC_OPERAND_H; o <= HPC_OPERAND_G && status == HPC_OK; o++)
                status = inspect_file(in, o, k, step, log);
    if (status != HPC_OK) return status;
    if (in->faulty_files)
        return fail(log, HPC_BAD_INPUT, "%s: %d of its %d matrix files are missing or unusable",
                    in->info.path, in->faulty_files, in->files);
    printf("\nmatrix files: %d, all %s\n", in->files, in->all ? "usable" : "present");
    return print_memory(in, log);
}

static hpc_status inspect(struct inspection *in, int argc, char **argv, hpc_io_log *log)
{
    hpc_options *o = &in->options;
    const struct argument table[] = {
        {"--all", .flag = &in->all},
        {"--eigenpairs", .integer = &o->eigenpairs, .minimum = 1},
        {"--method", .integer = &o->method, .choices = hpc_method_name},
        {"--threads", .integer = &o->threads, .minimum = 1, .maximum = MOST_THREADS},
        {"--memory", .bytes = &in->memory},
        {0}};
    const char *path = NULL;
    hpc_status status = parse_arguments(argc, argv, table, &path, 1, log);
    if (status != HPC_OK) return status;
    if (!path) return fail(log, HPC_BAD_INPUT, "inspect needs a matrix file or a run.json");
    omp_set_num_threads(o->threads);
    in->reader = hpc_io_reader_create(o->threads);
    if (!in->reader) return fail(log, HPC_NO_MEMORY, "out of memory");
    return names_a_run(path) ? inspect_run(in, path, log) : inspect_matrix(in, path, log);
}

int inspect_command(int argc, char **argv)
{
    if (wants_help(argc, argv)) {
        fputs(help, stdout);
        return 0;
    }
    struct inspection inspection = {.options = blank_options(1)};
    hpc_io_log log = terminal_log();
    hpc_status status = inspect(&inspection, argc, argv, &log);
    hpc_io_reader_destroy(inspection.reader);
    hpc_io_run_destroy(inspection.run);
    return conclude(status, &log);
}
