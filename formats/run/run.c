#include "run/run.h"

#include "common/log.h"
#include "common/text.h"
#include "run/sized.h"
#include "run/template.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const hpc_io_matrix_keys[MATRIX_COUNT] = {"H_loc", "S", "F", "G"};

hpc_io_run *hpc_io_run_create(const char *path)
{
    hpc_io_run *run = calloc(1, sizeof *run);
    if (!run) return NULL;
    run->extra_vectors = -1;
    run->shift = NAN;
    run->path = path ? strdup(path) : NULL;
    if (!path || run->path) return run;
    free(run);
    return NULL;
}

void hpc_io_run_destroy(hpc_io_run *run)
{
    if (!run) return;
    for (struct templates *t = run->matrices; t < run->matrices + MATRIX_COUNT; t++) {
        for (int i = 0; i < t->count; i++) free(t->items[i]);
        free(t->items);
    }
    free(run->eigenpairs.items);
    free(run->tolerance.items);
    free(run->v_dif.items);
    free(run->kpoints.rows);
    free(run->kpoints_path);
    free(run->name);
    free(run->path);
    free(run);
}

static hpc_status keep_if_whole(hpc_status status, hpc_io_run **run)
{
    if (status != HPC_OK) {
        hpc_io_run_destroy(*run);
        *run = NULL;
    }
    return status;
}

hpc_status hpc_io_read_run(const char *path, hpc_io_run **run, hpc_io_log *log)
{
    hpc_io_run *made = *run = hpc_io_run_create(path);
    if (!made) return hpc_io_fail(log, HPC_NO_MEMORY, "%s: out of memory", path);
    char *text = NULL;
    size_t length = 0;
    hpc_status status = hpc_io_load_text(path, MOST_MANIFEST_BYTES, &text, &length, log);
    if (status == HPC_OK) status = hpc_io_parse_manifest(text, length, made, log);
    free(text);
    if (status == HPC_OK && made->kpoints_path)
        status = hpc_io_read_kpoints(made->kpoints_path, &made->kpoints, log);
    if (status == HPC_OK) status = hpc_io_settle_run(made, log);
    return keep_if_whole(status, run);
}

static hpc_status take_files(hpc_io_run *run, const char *const paths[], int eigenpairs,
                             hpc_io_log *log)
{
    for (int i = 0; i < MATRIX_COUNT; i++) {
        if (!paths[i]) continue;
        if (strlen(paths[i]) >= HPC_IO_PATH_SIZE)
            return hpc_io_fail(log, HPC_BAD_INPUT, "%.80s...: the path is too long", paths[i]);
        struct templates *t = &run->matrices[i];
        t->items = malloc(sizeof *t->items);
        if (t->items) t->items[t->count++] = hpc_io_literal_template(paths[i]);
        if (!t->items || !t->items[0]) return hpc_io_fail(log, HPC_NO_MEMORY, "out of memory");
    }
    run->eigenpairs.items = malloc(sizeof(double));
    if (!run->eigenpairs.items) return hpc_io_fail(log, HPC_NO_MEMORY, "out of memory");
    run->eigenpairs.items[run->eigenpairs.count++] = eigenpairs;
    run->steps = 1;
    return HPC_OK;
}

hpc_status hpc_io_run_of_files(const char *H_loc, const char *S, const char *F, const char *G,
                               int eigenpairs, hpc_io_run **run, hpc_io_log *log)
{
    *run = NULL;
    if (!H_loc || !F != !G || eigenpairs < 1)
        return hpc_io_fail(
            log, HPC_BAD_INPUT,
            "a problem needs H_loc, some eigenpairs, and both or neither of F and G");
    *run = hpc_io_run_create(NULL);
    if (!*run) return hpc_io_fail(log, HPC_NO_MEMORY, "out of memory");
    return keep_if_whole(take_files(*run, (const char *[]){H_loc, S, F, G}, eigenpairs, log), run);
}

void hpc_io_describe_run(const hpc_io_run *run, hpc_io_run_info *info)
{
    hpc_io_run_info full = {.size = sizeof full,
                            .name = run->name ? run->name : "",
                            .path = run->path,
                            .kpoints_path = run->kpoints_path,
                            .kpoints = run->kpoints.count ? run->kpoints.count : 1,
                            .steps = run->steps};
    copy_sized(info, &full);
}

static double number_at(const struct numbers *numbers, int place)
{
    int index = numbers->is_list ? place - 1 : 0;
    return index >= 0 && index < numbers->count ? numbers->items[index] : NAN;
}

static double tolerance_at(const hpc_io_run *run, int step)
{
    double tolerance = number_at(&run->tolerance, step), v_dif = number_at(&run->v_dif, step);
    if (!isnan(tolerance)) return tolerance;
    /* A potential that has stopped changing asks for all the accuracy there is. */
    return isnan(v_dif) ? 1e-8 : fmax(v_dif / 10, DBL_EPSILON);
}

void hpc_io_describe_problem(const hpc_io_run *run, int k, int step, hpc_io_problem *problem)
{
    struct kpoint point = {.weight = 1};
    if (k >= 1 && k <= run->kpoints.count) point = run->kpoints.rows[k - 1];
    double eigenpairs = number_at(&run->eigenpairs, k);
    hpc_io_problem full = {.size = sizeof full,
                           .k = {point.k[0], point.k[1], point.k[2]},
                           .weight = point.weight,
                           .tolerance = tolerance_at(run, step),
                           .shift = run->shift,
                           .eigenpairs = isnan(eigenpairs) ? 0 : (int32_t)eigenpairs,
                           .extra_vectors = run->extra_vectors};
    copy_sized(problem, &full);
}

const char *hpc_io_run_path(const hpc_io_run *run, hpc_operand operand, int k, int step,
                            char path[HPC_IO_PATH_SIZE])
{
    path[0] = '\0';
    if (operand < HPC_OPERAND_H || operand > HPC_OPERAND_G) return path;
    const struct templates *t = &run->matrices[operand - HPC_OPERAND_H];
    int index = t->is_list ? step - 1 : 0;
    if (index >= 0 && index < t->count)
        hpc_io_expand_template(run->path, t->items[index], k, step, path);
    return path;
}
