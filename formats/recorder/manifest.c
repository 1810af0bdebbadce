/* The run.json of a recording. */
#include "recorder/state.h"

#include "run/json_writer.h"

#include <stdio.h>

/* `step` 0 leaves the step to the template. */
static void write_template(struct json *json, const char *key, const hpc_io_recorder *recorder,
                           int operand, int step)
{
    char number[16] = "{step:03}", text[RECORDED_NAME_BYTES];
    if (step) snprintf(number, sizeof number, "%03d", step);
    snprintf(text, sizeof text, "k{k}/%s_%s%s", recorded_name(operand), number,
             recorder->extension);
    hpc_io_json_text(json, key, text);
}

/* One template for a matrix that changes always or never; otherwise one for each step. */
static void write_files(struct json *json, const hpc_io_recorder *recorder, int operand, int count)
{
    const struct recorded_step *steps = recorder->steps.data;
    const char *key = recorded_name(operand);
    int versions = 0;
    for (int i = 0; i < count; i++) versions += steps[i].source[operand] == i + 1;

    if (versions == count) {
        write_template(json, key, recorder, operand, 0);
    } else if (versions == 1) {
        write_template(json, key, recorder, operand, 1);
    } else if (versions > 1) {
        hpc_io_json_open(json, key, '[', false);
        for (int i = 0; i < count; i++)
            write_template(json, NULL, recorder, operand, steps[i].source[operand]);
        hpc_io_json_close(json, ']');
    }
}

hpc_status hpc_io_write_recorded_run(const char *path, const hpc_io_recorder *recorder, int count,
                                     hpc_io_log *log)
{
    const struct recorded_step *steps = recorder->steps.data;
    struct json json = {0};
    hpc_status status = hpc_io_output_open(path, log, &json.output);
    if (status != HPC_OK) return status;

    hpc_io_json_open(&json, NULL, '{', false);
    hpc_io_json_number(&json, "format", 1);
    if (*recorder->name) hpc_io_json_text(&json, "name", recorder->name);
    hpc_io_json_number(&json, "eigenpairs", recorder->eigenpairs);
    /* Without "steps", a reader would count the files of an unfinished step. */
    hpc_io_json_number(&json, "steps", count);

    hpc_io_json_open(&json, "kpoints", '[', false);
    for (int k = 0; k < recorder->kpoint_count; k++)
        hpc_io_json_numbers(&json, NULL, recorder->kpoints[k].row, 4);
    hpc_io_json_close(&json, ']');

    for (int operand = HPC_OPERAND_H; operand <= HPC_OPERAND_G; operand++)
        write_files(&json, recorder, operand, count);

    hpc_io_json_open(&json, "tolerance", '[', true);
    for (int i = 0; i < count; i++) hpc_io_json_number(&json, NULL, steps[i].tolerance);
    hpc_io_json_close(&json, ']');
    hpc_io_json_close(&json, '}');
    return hpc_io_output_commit(json.output);
}
