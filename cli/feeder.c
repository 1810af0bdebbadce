#include "feeder.h"

#include "digest.h"
#include "terminal.h"

#include <string.h>
#include <sys/stat.h>

void feeder_free(struct feeder *feeder)
{
    hpc_destroy(feeder->solver);
    hpc_io_reader_destroy(feeder->H.reader);
    hpc_io_reader_destroy(feeder->F.reader);
    hpc_io_reader_destroy(feeder->G.reader);
    *feeder = (struct feeder){
        .run = feeder->run, .stopwatch = feeder->stopwatch, .threads = feeder->threads};
}

/* The file behind an operand; for the rest, where in the run we are. */
static const char *place_of(const struct feeder *feeder, hpc_operand operand,
                            char place[HPC_IO_PATH_SIZE])
{
    if (!*hpc_io_run_path(feeder->run, operand, feeder->k, feeder->step, place))
        snprintf(place, HPC_IO_PATH_SIZE, "k-point %d, step %d", feeder->k, feeder->step);
    return place;
}

hpc_status feeder_after_call(struct feeder *feeder, hpc_status status, double began,
                             hpc_io_log *log)
{
    feeder->solver_seconds += stopwatch_lap(feeder->stopwatch, SOLVING, began);
    char place[HPC_IO_PATH_SIZE];
    hpc_operand operand = HPC_OPERAND_NONE;
    const char *warning;
    for (int i = 0; (warning = hpc_warning(feeder->solver, i, &operand)); i++)
        warn("%s: %s", place_of(feeder, operand, place), warning);
    if (status == HPC_OK) return status;
    return fail(log, status, "%s: %s", place_of(feeder, hpc_error_operand(feeder->solver), place),
                hpc_error_message(feeder->solver));
}

hpc_status feeder_restart(struct feeder *feeder, const hpc_options *options, hpc_io_log *log)
{
    double began = now();
    hpc_destroy(feeder->solver);
    feeder->solver = NULL;
    memset(&feeder->given, 0, sizeof feeder->given);
    hpc_status status = options ? hpc_create(options, &feeder->solver) : HPC_OK;
    stopwatch_lap(feeder->stopwatch, SOLVING, began);
    if (status == HPC_OK) return status;
    return fail(log, status, "%s",
                feeder->solver ? hpc_error_message(feeder->solver) : "out of memory");
}

static hpc_status read_source(const struct feeder *feeder, struct source *source, const char *path,
                              hpc_io_role role, hpc_io_log *log)
{
    if (strcmp(path, source->path) == 0) return HPC_OK;
    if (!source->reader) source->reader = hpc_io_reader_create(feeder->threads);
    if (!source->reader) return fail(log, HPC_NO_MEMORY, "%s: out of memory", path);

    double began = now();
    hpc_status status = hpc_io_read_matrix(source->reader, path, role, &source->matrix, log);
    snprintf(source->path, sizeof source->path, "%s", status == HPC_OK ? path : "");
    if (status == HPC_OK) source->digest = digest_matrix(source->matrix, feeder->threads);
    stopwatch_lap(feeder->stopwatch, READING, began);
    return status;
}

static hpc_status load_overlap(struct feeder *feeder, hpc_io_log *log)
{
    char path[HPC_IO_PATH_SIZE];
    hpc_io_run_path(feeder->run, HPC_OPERAND_S, feeder->k, feeder->step, path);
    if (strcmp(path, feeder->given.S) == 0) return HPC_OK;
    hpc_status status = read_source(feeder, &feeder->H, path, HPC_IO_HERMITIAN, log);
    if (status != HPC_OK) return status;

    memcpy(feeder->given.S, path, sizeof path);
    feeder->given.S_digest = feeder->H.digest;
    if (!feeder->solver) return HPC_OK;
    double began = now();
    return feeder_after_call(feeder, hpc_set_overlap(feeder->solver, feeder->H.matrix), began, log);
}

static hpc_status load_projectors(struct feeder *feeder, hpc_io_log *log)
{
    char F[HPC_IO_PATH_SIZE], G[HPC_IO_PATH_SIZE];
    hpc_io_run_path(feeder->run, HPC_OPERAND_F, feeder->k, feeder->step, F);
    hpc_io_run_path(feeder->run, HPC_OPERAND_G, feeder->k, feeder->step, G);
    if (strcmp(F, feeder->given.F) == 0 && strcmp(G, feeder->given.G) == 0) return HPC_OK;
    hpc_status status = read_source(feeder, &feeder->F, F, HPC_IO_GENERAL, log);
    if (status == HPC_OK) status = read_source(feeder, &feeder->G, G, HPC_IO_HERMITIAN, log);
    if (status != HPC_OK) return status;

    memcpy(feeder->given.F, F, sizeof F);
    memcpy(feeder->given.G, G, sizeof G);
    if (!feeder->solver) return HPC_OK;
    double began = now();
    status = hpc_set_projectors(feeder->solver, feeder->F.matrix, feeder->G.matrix);
    return feeder_after_call(feeder, status, began, log);
}

hpc_status feeder_load(struct feeder *feeder, int k, int step, hpc_io_log *log)
{
    feeder->k = k;
    feeder->step = step;
    feeder->solver_seconds = 0;
    hpc_status status = load_overlap(feeder, log);
    if (status == HPC_OK) status = load_projectors(feeder, log);
    if (status != HPC_OK) return status;
    char path[HPC_IO_PATH_SIZE];
    hpc_io_run_path(feeder->run, HPC_OPERAND_H, k, step, path);
    return read_source(feeder, &feeder->H, path, HPC_IO_HERMITIAN, log);
}

hpc_status feeder_set_options(struct feeder *feeder, const hpc_options *options)
{
    hpc_options own = *options;
    int64_t left = options->memory_limit - feeder_bytes(feeder);
    if (options->memory_limit > 0) own.memory_limit = left > 0 ? left : 1;
    return hpc_set_options(feeder->solver, &own);
}

hpc_status feeder_peek_order(struct feeder *feeder, int k, int step, int *n, hpc_io_log *log)
{
    char path[HPC_IO_PATH_SIZE];
    if (!*hpc_io_run_path(feeder->run, HPC_OPERAND_S, k, step, path))
        hpc_io_run_path(feeder->run, HPC_OPERAND_H, k, step, path);
    hpc_status status = read_source(feeder, &feeder->H, path, HPC_IO_HERMITIAN, log);
    if (status == HPC_OK) *n = feeder->H.matrix->rows;
    return status;
}

static uint64_t digest_numbers(const hpc_io_run *run, int k, int step)
{
    hpc_io_problem p = {.size = sizeof p};
    hpc_io_describe_problem(run, k, step, &p);
    double numbers[] = {p.k[0],      p.k[1],  p.k[2],       p.weight,
                        p.tolerance, p.shift, p.eigenpairs, p.extra_vectors};
    return digest_bytes(0, numbers, sizeof numbers);
}

uint64_t feeder_digest(const struct feeder *feeder)
{
    uint64_t parts[] = {digest_numbers(feeder->run, feeder->k, feeder->step), feeder->H.digest,
                        feeder->given.S_digest, feeder->F.digest, feeder->G.digest};
    return digest_bytes(0, parts, sizeof parts);
}

uint64_t problem_stamp(const hpc_io_run *run, int k, int step)
{
    uint64_t stamp = digest_numbers(run, k, step);
    for (hpc_operand operand = HPC_OPERAND_H; operand <= HPC_OPERAND_G; operand++) {
        char path[HPC_IO_PATH_SIZE];
        struct stat file = {0};
        if (*hpc_io_run_path(run, operand, k, step, path)) stat(path, &file);
#ifdef __APPLE__
        struct timespec changed = file.st_ctimespec;
#else
        struct timespec changed = file.st_ctim;
#endif
        int64_t marks[] = {(int64_t)file.st_ino, file.st_size, changed.tv_sec, changed.tv_nsec};
        stamp = digest_bytes(stamp, marks, sizeof marks);
    }
    return stamp;
}

/* A reader holds a sparse file's entries as they were stored, each with its row and column. */
static int64_t source_bytes(const struct source *source)
{
    if (!*source->path) return 0;
    hpc_io_matrix_info info = {.size = sizeof info};
    hpc_io_describe_matrix(source->reader, &info);
    int64_t scalar = source->matrix->is_complex ? 16 : 8;
    return source->matrix->layout == HPC_CSR ? info.stored_entries * (scalar + 8)
                                             : info.rows * info.columns * scalar;
}

int64_t feeder_bytes(const struct feeder *feeder)
{
    return source_bytes(&feeder->H) + source_bytes(&feeder->F) + source_bytes(&feeder->G);
}
