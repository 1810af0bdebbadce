/* Lists of k-points: plain tables, and those of VASP, Quantum ESPRESSO and SIESTA. */
#ifndef FORMATS_KPOINTS_H
#define FORMATS_KPOINTS_H

#include "hybridpc_io/log.h"

enum { MOST_KPOINTS = 1000000, MOST_KPOINTS_BYTES = 256 << 20 };

struct kpoint {
    double k[3], weight;
};

/* Start from zeros, and free `rows` whatever happens. */
struct kpoints {
    struct kpoint *rows;
    int count;
};

hpc_status hpc_io_read_kpoints(const char *path, struct kpoints *kpoints, hpc_io_log *log);

/* `text` has a NUL after its `length` bytes; `path` is for messages. */
hpc_status hpc_io_parse_kpoints(const char *path, const char *text, size_t length,
                                struct kpoints *kpoints, hpc_io_log *log);

#endif
