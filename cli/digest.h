/* A quick 64-bit hash that notices changed input. It is no defence against a forger. */
#ifndef CLI_DIGEST_H
#define CLI_DIGEST_H

#include "hybridpc.h"

/* Continues from `digest`, which starts as 0. */
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t count);

uint64_t digest_matrix(const hpc_matrix *matrix, int threads);

#endif
