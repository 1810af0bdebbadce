/* Waiting without spinning, as MPI would: an idle rank must leave its core to the busy ones. */
#ifndef CLI_MPI_WAIT_H
#define CLI_MPI_WAIT_H

#include <mpi.h>

void nap(void);
void nap_until_done(MPI_Request request);

/* For what leaves no way to end in order. */
_Noreturn void team_abort(const char *message);

#endif
