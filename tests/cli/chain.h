/* A run whose eigenvalues are known in closed form: a chain of CHAIN_ORDER sites with S = 2 I,
 * whose potential rises with k and step, and whose lowest state is pulled down by F G F^H.
 * K-point 1 is real and the others are complex. */
#ifndef TESTS_CLI_CHAIN_H
#define TESTS_CLI_CHAIN_H

#include "harness.h"

enum { CHAIN_ORDER = 120, CHAIN_PAIRS = 4 };

/* Writes run.json and, for each k-point, k{k}/F.mtx, k{k}/H{step}.mtx; S.mtx and G{step}.mtx. */
void write_chain(int kpoints, int steps);

/* `index` counts from 1. */
double chain_eigenvalue(int k, int step, int index);

/* Checks the entry kpoints[place] of stats.json: it is k-point k, with just these steps. */
void assert_chain_kpoint(const cJSON *stats, int place, int k, int first_step, int last_step);

/* Checks a finished run in a folder, and returns its stats.json. */
const cJSON *assert_chain_solved(const char *folder, int kpoints, int steps);

/* Puts a pipe in place of a file, so that a run waits there; and undoes that. */
void hold_back(const char *path);
void put_back(const char *path);

#endif
