#include "run/json_writer.h"
#include "run/run.h"

#include <math.h>

static void write_numbers(struct json *json, const char *key, const struct numbers *numbers)
{
    if (numbers->is_list)
        hpc_io_json_numbers(json, key, numbers->items, numbers->count);
    else if (numbers->count)
        hpc_io_json_number(json, key, numbers->items[0]);
}

static void write_kpoints(struct json *json, const struct kpoints *kpoints)
{
    hpc_io_json_open(json, "kpoints", '[', false);
    for (const struct kpoint *p = kpoints->rows; p < kpoints->rows + kpoints->count; p++)
        hpc_io_json_numbers(json, NULL, (double[]){p->k[0], p->k[1], p->k[2], p->weight}, 4);
    hpc_io_json_close(json, ']');
}

static void write_templates(struct json *json, const char *key, const struct templates *templates)
{
    if (templates->is_list) hpc_io_json_open(json, key, '[', false);
    for (int i = 0; i < templates->count; i++)
        hpc_io_json_text(json, templates->is_list ? NULL : key, templates->items[i]);
    if (templates->is_list) hpc_io_json_close(json, ']');
}

hpc_status hpc_io_write_run(const hpc_io_run *run, hpc_io_log *log)
{
    if (!run->path) return hpc_io_fail(log, HPC_BAD_INPUT, "the run has no run.json to write");
    struct json json = {0};
    hpc_status status = hpc_io_output_open(run->path, log, &json.output);
    if (status != HPC_OK) return status;
    hpc_io_json_open(&json, NULL, '{', false);
    hpc_io_json_number(&json, "format", 1);
    if (run->name) hpc_io_json_text(&json, "name", run->name);
    write_numbers(&json, "eigenpairs", &run->eigenpairs);
    if (run->kpoints.count) write_kpoints(&json, &run->kpoints);
    hpc_io_json_number(&json, "steps", run->steps);
    for (int i = 0; i < MATRIX_COUNT; i++)
        write_templates(&json, hpc_io_matrix_keys[i], &run->matrices[i]);
    write_numbers(&json, "tolerance", &run->tolerance);
    write_numbers(&json, "v_dif", &run->v_dif);
    if (run->extra_vectors >= 0) hpc_io_json_number(&json, "extra_vectors", run->extra_vectors);
    if (!isnan(run->shift)) hpc_io_json_number(&json, "shift", run->shift);
    hpc_io_json_close(&json, '}');
    return hpc_io_output_commit(json.output);
}
