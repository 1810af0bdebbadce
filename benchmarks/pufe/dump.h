/* Writes the SCF as a sequence that `hybridpc solve` replays. k and step count from 1. */
#ifndef PUFE_DUMP_H
#define PUFE_DUMP_H

#include "history.h"
#include "pencil.h"
#include "settings.h"

/* Makes the folders, and removes an earlier run.json that would describe the wrong files. */
void dump_begin(const struct settings *settings);

void dump_constant_matrices(const struct settings *settings, int k, const struct pencil *pencil);
void dump_hamiltonian(const struct settings *settings, int k, int step,
                      const struct pencil *pencil);

/* kpoints.txt, reference.json and, last, run.json. */
void dump_finish(const struct settings *settings, const struct history *history);

#endif
