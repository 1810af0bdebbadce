/* What a recorder remembers between calls. */
#ifndef FORMATS_RECORDER_STATE_H
#define FORMATS_RECORDER_STATE_H

#include "common/buffer.h"
#include "hybridpc_io/recorder.h"

/* Arrays by operand run from HPC_OPERAND_H to HPC_OPERAND_G. */
enum { RECORDED_OPERANDS = HPC_OPERAND_G + 1 };

/* Room for the name of any file below the directory. */
enum { RECORDED_NAME_BYTES = 64 };

/* The latest file of one operand at one k-point; step 0 if there is none. */
struct recorded_matrix {
    int step;
    int32_t rows, columns;
};

struct recorded_kpoint {
    double row[4]; /* kx, ky, kz, weight */
    struct recorded_matrix matrix[RECORDED_OPERANDS];
};

struct recorded_step {
    double tolerance;
    int source[RECORDED_OPERANDS]; /* the step whose files serve this one; 0 if none do */
};

struct hpc_io_recorder {
    char *directory; /* absolute, since the host may change its own */
    char *name;
    const char *extension;
    int eigenpairs, kpoint_count, finished_steps;
    struct recorded_kpoint *kpoints;
    struct hpc_io_buffer steps; /* of struct recorded_step */
};

/* Its key in run.json, with which the names of its files begin. */
static inline const char *recorded_name(int operand)
{
    static const char *const names[RECORDED_OPERANDS] = {"", "H_loc", "S", "F", "G"};
    return names[operand];
}

/* Replaces the run.json at `path` by one that lists the first `count` steps. */
hpc_status hpc_io_write_recorded_run(const char *path, const hpc_io_recorder *recorder, int count,
                                     hpc_io_log *log);

#endif
