#include "wait.h"

#include "../terminal.h"

#include <stdlib.h>
#include <time.h>

void nap(void) { nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL); }

void wait_asleep(MPI_Request *request)
{
    int done;
    for (MPI_Test(request, &done, MPI_STATUS_IGNORE); !done;
         MPI_Test(request, &done, MPI_STATUS_IGNORE))
        nap();
}

void team_abort(const char *message)
{
    hpc_io_log log = {0};
    int status = conclude(fail(&log, HPC_NO_MEMORY, "%s", message), &log);
    MPI_Abort(MPI_COMM_WORLD, status);
    exit(status);
}
