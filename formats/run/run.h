/* The inside of an hpc_io_run, and the stages by which a run.json becomes one. */
#ifndef FORMATS_RUN_H
#define FORMATS_RUN_H

#include "hybridpc_io/run.h"
#include "run/kpoints.h"

#include <stdbool.h>

enum { MOST_STEPS = 1000000, MOST_MANIFEST_BYTES = 16 << 20, MATRIX_COUNT = 4 };

/* One value for all, or a list with one for each step or k-point. `count` is 0 if absent. */
struct templates {
    char **items;
    int count;
    bool is_list;
};
struct numbers {
    double *items;
    int count;
    bool is_list;
};

struct hpc_io_run {
    char *path, *name, *kpoints_path;
    int steps; /* 0 until it is known */
    struct kpoints kpoints;
    struct templates matrices[MATRIX_COUNT]; /* from HPC_OPERAND_H on */
    struct numbers eigenpairs, tolerance, v_dif;
    int extra_vectors;
    double shift;
};

/* "H_loc", "S", "F", "G". */
extern const char *const hpc_io_matrix_keys[MATRIX_COUNT];

/* A run with nothing in it; NULL if memory ran out. */
hpc_io_run *hpc_io_run_create(const char *path);

/* Takes in the keys of a run.json, which has a NUL after its `length` bytes. Opens no file. */
hpc_status hpc_io_parse_manifest(const char *text, size_t length, hpc_io_run *run, hpc_io_log *log);

/* Finds the number of steps, and checks the keys against each other. */
hpc_status hpc_io_settle_run(hpc_io_run *run, hpc_io_log *log);

#endif
