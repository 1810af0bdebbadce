#include "digest.h"

#include <stdbool.h>
#include <string.h>

enum { LANES = 4 };    /* independent chains, so that the multiplications overlap */
enum { AHEAD = 2048 }; /* bytes; the processor's own prefetching stops at each page */
enum { PIECES = 16, THREADED_BYTES = 1 << 20 }; /* the same pieces for any number of threads */

static uint64_t mix(uint64_t state, uint64_t word)
{
    state = (state ^ word) * 0x9E3779B97F4A7C15u;
    return state ^ (state >> 32);
}

uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t count)
{
    const unsigned char *next = bytes;
    uint64_t lanes[LANES] = {0}, words[LANES];
    digest = mix(digest, count);
    for (; count >= sizeof words; count -= sizeof words, next += sizeof words) {
        if (count > AHEAD) __builtin_prefetch(next + AHEAD);
        memcpy(words, next, sizeof words);
        lanes[0] = mix(lanes[0], words[0]);
        lanes[1] = mix(lanes[1], words[1]);
        lanes[2] = mix(lanes[2], words[2]);
        lanes[3] = mix(lanes[3], words[3]);
    }
    for (int i = 0; i < LANES; i++) digest = mix(digest, lanes[i]);
    for (size_t i = 0; i < count; i++) digest = mix(digest, next[i]);
    return digest;
}

/* The lengths of a matrix's arrays, in bytes. */
struct extent {
    size_t starts, indices, values;
};

static struct extent extent_of(const hpc_matrix *a)
{
    size_t scalar = a->is_complex ? 16 : 8;
    bool sparse = a->layout == HPC_CSR || a->layout == HPC_CSC;
    if (!sparse) return (struct extent){.values = scalar * a->rows * a->columns};
    size_t lines = a->layout == HPC_CSR ? a->rows : a->columns;
    size_t entries = (a->starts ? a->starts[lines] : a->starts64[lines]) - a->base;
    return (struct extent){(lines + 1) * (a->starts ? 4 : 8), entries * 4, entries * scalar};
}

static uint64_t digest_piece(uint64_t digest, const void *bytes, size_t count, int piece)
{
    if (count == 0) return digest;
    size_t first = count * piece / PIECES, end = count * (piece + 1) / PIECES;
    return digest_bytes(digest, (const char *)bytes + first, end - first);
}

uint64_t digest_matrix(const hpc_matrix *matrix, int threads)
{
    struct extent bytes = extent_of(matrix);
    const void *starts = matrix->starts ? (const void *)matrix->starts : matrix->starts64;
    uint64_t pieces[PIECES];
#pragma omp parallel for num_threads(threads) if (bytes.values > THREADED_BYTES)
    for (int i = 0; i < PIECES; i++)
        pieces[i] = digest_piece(digest_piece(0, matrix->indices, bytes.indices, i), matrix->values,
                                 bytes.values, i);
    uint64_t digest = mix(mix(0, matrix->rows), matrix->columns);
    return digest_bytes(digest_bytes(digest, starts, bytes.starts), pieces, sizeof pieces);
}
