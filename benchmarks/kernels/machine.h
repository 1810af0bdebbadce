/* What this machine can do at best, on OpenMP's current number of threads. */
#ifndef KERNELS_MACHINE_H
#define KERNELS_MACHINE_H

struct machine {
    double flops; /* a second, in double precision; single precision has twice the lanes */
    double bytes; /* a second, read from memory */
};

struct machine measure_machine(void);

#endif
