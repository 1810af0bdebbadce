/* Matrix Market's banner and size line, under the names of NIST's mmio. The code is our own: it
 * takes the forms that real programs write, and reads and writes our streams in place of FILE. */
#ifndef FORMATS_MMIO_H
#define FORMATS_MMIO_H

#include "common/output.h"
#include "matrix/lines.h"

/* A host that links us statically may well have an mmio.c of its own. */
#define mm_read_banner hpc_io_mm_read_banner
#define mm_read_mtx_crd_size hpc_io_mm_read_mtx_crd_size
#define mm_read_mtx_array_size hpc_io_mm_read_mtx_array_size
#define mm_write_banner hpc_io_mm_write_banner
#define mm_write_mtx_crd_size hpc_io_mm_write_mtx_crd_size
#define mm_write_mtx_array_size hpc_io_mm_write_mtx_array_size

/* Matrix or Vector; Coordinate or Array; Real, Complex, Integer or Pattern; General, Symmetric,
 * Hermitian or sKew. A blank stands for what the file does not state. */
typedef char MM_typecode[4];
enum { MM_OBJECT, MM_FORMAT, MM_FIELD, MM_SYMMETRY };

static inline bool mm_is_matrix(const MM_typecode code) { return code[MM_OBJECT] == 'M'; }
static inline bool mm_is_vector(const MM_typecode code) { return code[MM_OBJECT] == 'V'; }
static inline bool mm_is_array(const MM_typecode code) { return code[MM_FORMAT] == 'A'; }
static inline bool mm_is_complex(const MM_typecode code) { return code[MM_FIELD] == 'C'; }
static inline bool mm_is_integer(const MM_typecode code) { return code[MM_FIELD] == 'I'; }
static inline bool mm_is_pattern(const MM_typecode code) { return code[MM_FIELD] == 'P'; }
static inline bool mm_is_general(const MM_typecode code) { return code[MM_SYMMETRY] == 'G'; }
static inline bool mm_is_symmetric(const MM_typecode code) { return code[MM_SYMMETRY] == 'S'; }
static inline bool mm_is_hermitian(const MM_typecode code) { return code[MM_SYMMETRY] == 'H'; }
static inline bool mm_is_skew(const MM_typecode code) { return code[MM_SYMMETRY] == 'K'; }

struct mm_size {
    int64_t rows, columns;
    int64_t entries; /* -1 if not stated */
    int extra_count; /* numbers after those three, as CHOLMOD and Lis write them */
    int64_t extra[2];
};

/* Reads up to the size line. Without a banner the code is "Coordinate" and three blanks. */
hpc_status mm_read_banner(struct lines *lines, MM_typecode *code);
hpc_status mm_read_mtx_crd_size(struct lines *lines, const MM_typecode code, struct mm_size *size);
hpc_status mm_read_mtx_array_size(struct lines *lines, const MM_typecode code,
                                  struct mm_size *size);

void mm_write_banner(struct hpc_io_output *output, const MM_typecode code);
void mm_write_mtx_crd_size(struct hpc_io_output *output, int64_t rows, int64_t columns,
                           int64_t entries);
void mm_write_mtx_array_size(struct hpc_io_output *output, int64_t rows, int64_t columns);

#endif
