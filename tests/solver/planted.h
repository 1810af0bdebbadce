/* Random sequences of pencils with planted spectra. With any B of full row rank, the pencil
 * B^H diag(levels) B, B^H B has exactly those levels, however B was made. */
#ifndef TESTS_PLANTED_H
#define TESTS_PLANTED_H

#include "model.h"

enum { MAX_PLANTED_STEPS = 4 };

struct planted {
    hpc_options options; /* but for the method */
    int steps;
    struct model models[MAX_PLANTED_STEPS];
    char description[256];
};

void plant(uint64_t seed, struct planted *out);

#endif
