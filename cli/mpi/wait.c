#include "wait.h"

#include "../terminal.h"

#include <stdlib.h>
#include <time.h>

void nap(void) { nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL); }

void nap_until_done(MPI_Request request)
{
    for (;; nap()) {
        int done;
        MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
        if (done) return;
    }
}

void team_abort(const char *message)
{
    hpc_io_log log = {0};
    int status = conclude(fail(&log, HPC_NO_MEMORY, "%s", message), &log);
    MPI_Abort(MPI_COMM_WORLD, status);
    exit(status);
}
